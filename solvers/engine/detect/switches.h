/* Switching functions. Each is held on one side of its zero, which keeps a panel smooth, and
 * changes side where the panel's interpolant crosses that zero. */
#ifndef DE3_ENGINE_DETECT_SWITCHES_H
#define DE3_ENGINE_DETECT_SWITCHES_H

#include "solvers/engine/detect/curve.h"

typedef struct switch_state {
  double overshoot; /* it counts as crossed only beyond this, which grows while it hovers at 0 */
  double doubt;     /* how far the tolerance lets it vary, where it was last seen to cross */
  bool hovers;      /* it has not gone clearly to its side since it last changed */
} switch_state;

typedef struct switch_list {
  double *sides; /* -1, 1, or 0 for one that has been exactly 0 */
  switch_state *states;
  double *margins, *roundings, *doubts; /* scratch, one for each indicator */
  samples nodes;                        /* of the panel last searched */
  size_t next;                          /* the switch that crosses next, */
  double next_side, next_time;          /* to which side, and when; INFINITY if that is not known */
  size_t changes_in_place;              /* on unchecked panels, since one was accepted */
  size_t changes;                       /* at the ends of panels, in this pass */
} switch_list;

/* For a new pass, with the sides that the initial values suggest. */
outcome de3i_switches_begin(switch_list *list, const plan *plan, ledger *books, arena *memory);

/* Looks for the first crossing on a solved panel. If there is one, it changes that side or sets the
 * next time, and *again asks for the panel to be solved anew, up to that time at most. */
outcome de3i_find_crossing(switch_list *list, curve *c, bool *again);

/* Learns from the panel that was just accepted, and changes side if it ends at the next time. */
outcome de3i_switches_update(switch_list *list, const curve *c);

#endif
