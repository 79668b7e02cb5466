/* The rows whose resolution decides whether a panel stands. */
#ifndef DE3_ENGINE_WATCH_H
#define DE3_ENGINE_WATCH_H

#include "solvers/engine/solver.h"

typedef enum watch_kind {
  WATCH_VALUE, /* an unknown, which is interpolated */
  WATCH_RATE,  /* the integrand of a plain integral */
  WATCH_SOURCE /* an integrand that a kernel will weigh later */
} watch_kind;

typedef struct watch {
  watch_kind kind;
  size_t row;        /* of the values, or of the integrands */
  size_t result;     /* the row of the values whose tolerance holds */
  double edge;       /* its value at the end of the last panel, or NaN */
  double mass;       /* the integral of its size so far */
  double noise;      /* a roughness that no panel can resolve */
  int soft_failures; /* since it was last seen to be smooth */
                     /* On the panel that was last estimated: */
  double size, roughness;
  double start; /* the polynomial there */
  bool rough_at_start;
  bool flat; /* its expansion has stopped falling */
  bool may_be_noise;
  double noted, noted_size,
      noted_swing; /* from an earlier panel: some measure of its error, and its size */
  double power;    /* it grows like distance^-power towards a singular end */
} watch;

typedef struct watch_list {
  size_t count;
  watch at[];
} watch_list;

/* For a new pass. NULL when memory ran out. */
watch_list *de3i_watches(solver *s);

const double *de3i_watched(const solver *s, const watch *w);

/* Learns from the panel that was just accepted. */
void de3i_watches_update(solver *s);

/* True when some unknown is let off with more than its tolerance. */
bool de3i_watches_hold_noise(const solver *s);

#endif
