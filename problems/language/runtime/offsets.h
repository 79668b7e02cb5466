/* Arithmetic that keeps its relative precision next to an anchor: an end, a break or the diagonal.
 *
 * Each step is held as its value at the anchor plus a difference, which has formulas of its own.
 * At s = 1 - 1e-200, 1 - s^2 is then 0 + 2e-200, where plain arithmetic gives 0. */
#ifndef DE3_LANGUAGE_OFFSETS_H
#define DE3_LANGUAGE_OFFSETS_H

#include "problems/language/runtime/series.h"

typedef struct de3i_offset {
  double base;  /* at the anchor; 0 where that is not finite, or cannot be told from 0 */
  double error; /* a bound on the rounding in the base */
  double delta; /* value - base */
  double value;
} de3i_offset;

/* Sets base and error for each step, with t = s = anchor. */
void de3i_set_anchor(de3i_walk walk, double anchor, de3i_offset *x);

/* Room for the series at an anchor, which are found when they are first needed. */
typedef struct de3i_expansion {
  double anchor, direction;
  de3i_series *series;
  bool found;
} de3i_expansion;

typedef struct de3i_move {
  double t_delta, s_delta; /* from the anchor */
  double t, s, lag;
  de3i_expansion *expansion; /* NULL, unless t_delta is the only variable */
} de3i_move;

/* Then sets delta and value for each step. */
void de3i_move_from_anchor(de3i_walk walk, const de3i_move *move, de3i_offset *x);

/* The same for a formula of one variable, at that distance from the expansion's anchor. */
void de3i_move_by(de3i_walk walk, de3i_expansion *from, double distance, de3i_offset *x);

/* Takes the point that was moved to, which has t = s, as the new anchor. No double need hold it. */
void de3i_anchor_here(de3i_walk walk, de3i_offset *x);

#endif
