/* How large each row has been in a pass, and so what error it may have. */
#ifndef DE3_ENGINE_PANEL_SCALES_H
#define DE3_ENGINE_PANEL_SCALES_H

#include "solvers/engine/panel/panel.h"
#include "solvers/engine/results/trajectory.h"

typedef struct row_scale {
  double edge;  /* the value where the last panel ended */
  double peak;  /* the largest size so far, if a kernel remembers it */
  double floor; /* below this it is rounding error, and has no relative accuracy to keep */
} row_scale;

typedef struct scales {
  const plan *plan;
  const accuracy *asked;
  row_scale *row;
  double common; /* in a large system, the least size that the relative-error floor refers to */
} scales;

/* The tolerance of this pass on a row of that size. */
static inline double tolerance(const scales *s, size_t row, double size) {
  return s->plan->row[row].atol * s->asked->atol_factor + s->asked->rtol * size + TINY;
}

/* A solution far below atol may grow again, so it keeps a few digits, unless a memory term drowns
 * them in the errors of its past. */
static inline double relative_floor(const scales *s, size_t row, double size) {
  return s->asked->relative_floor * larger(size, s->common) + s->asked->rtol * s->row[row].peak +
         s->row[row].floor;
}

/* The error that a panel may leave in a row of that size. */
static inline double allowed_error(const scales *s, size_t row, double size) {
  return smaller(tolerance(s, row, size), relative_floor(s, row, size));
}

/* For a new pass. False when memory ran out. */
bool de3i_scales_begin(scales *s, const plan *plan, const accuracy *asked, arena *memory);

/* A derivative's value at the start of a solved panel, before the scales have learned from it. */
double de3i_value_at_start(const scales *s, const panel *p, size_t row);

/* Adds those rows of a committed panel, or its first rows if NULL. NULL when memory ran out. */
stored_panel *de3i_store_panel(const scales *s, const panel *p, const size_t *rows,
                               trajectory *path);

/* Learns from a committed panel. */
void de3i_scales_update(scales *s, const panel *p);

#endif
