#include "solvers/engine/kernel_scan.h"

#include "solvers/engine/corners.h"
#include "solvers/engine/failure.h"
#include "solvers/engine/features.h"
#include "solvers/engine/kernel.h"
#include "solvers/engine/sampler.h"
#include "solvers/engine/segments.h"

enum { LAG_SAMPLES = 2048 };

static bool add_map(solver *s, term *t) {
  double length = s->system->b - s->system->a;
  double width = s->options->feature_width;
  t->features =
      de3i_feature_map(s, length, width ? larger(2 * length / width, LAG_SAMPLES) : LAG_SAMPLES);
  return t->features != NULL;
}

static outcome sample_lags(solver *s, void *context, size_t count, const double *lags,
                           const double **rows) {
  kernel_batch *batch = de3i_kernel_batch(s, context, count, 0);
  if (!batch)
    return de3i_fail_for_memory(s);
  row_copy(count, lags, batch->lag);
  *rows = batch->values;
  return de3i_kernel_evaluate(s, context);
}

static outcome scan_lag_kernel(solver *s, term *t) {
  double length = s->system->b - s->system->a;
  t->rough = de3i_arena_zeros(&s->lasting, 1, sizeof *t->rough);
  if (!add_map(s, t))
    return de3i_fail_for_memory(s);
  if (de3i_scan(s, t->features, 0, length, 1, sample_lags, t) == FATAL)
    return FATAL;
  de3i_feature_map_close(t->features);
  const double lags[] = {1e-30 * length, 1e-40 * length};
  const double *k = NULL;
  outcome result = sample_lags(s, t, 2, lags, &k);
  double exponent = result == FINE && k ? log10(k[0] / k[1]) / 10 : NAN;
  t->smooth = fabs(exponent - round(exponent)) < 1e-6;
  return result == FATAL ? FATAL : FINE;
}

/* The kernel as a function of s in one segment, at one t. Both are offsets from the start. */
typedef struct section {
  const term *t;
  double target;
  size_t segment;
} section;

static outcome sample_section(solver *s, void *context, size_t count, const double *offsets,
                              const double **rows) {
  const section *cut = context;
  kernel_batch *batch = de3i_kernel_batch(s, cut->t, count, cut->segment);
  if (!batch)
    return de3i_fail_for_memory(s);
  row_fill(count, cut->target, batch->lag);
  de3i_times_set(&batch->t, s->system->a, batch->lag);
  de3i_times_set(&batch->s, s->system->a, offsets);
  for (size_t i = 0; i < count; i++)
    batch->lag[i] -= offsets[i];
  for (size_t v = 0; is_general(cut->t) && v < cut->t->g_width; v++)
    row_fill(count, de3i_held_input(s, v), batch->x + v * count);
  *rows = batch->values;
  return de3i_kernel_evaluate(s, cut->t);
}

static outcome scan_section(solver *s, term *t, double target) {
  double a = s->system->a;
  size_t holder = de3i_count_below(s->segments, (double *)s->bounds.data + 1, a + target);
  s->panel.span.segment = holder;
  /* Every quadrature has nodes at the start and at s = t, and refines for what it sees there. */
  double margin = 48 * t->features->cell;
  outcome result = FINE;
  for (size_t k = 0; k < s->segments && result == FINE; k++) {
    section cut = {t, target, k};
    double from = segment_start(s, k) - a;
    double to = segment_end(s, k) - a;
    if (from < target - margin)
      result = de3i_scan(s, t->features, larger(from, margin), smaller(to, target - margin),
                         kernel_rows(t), sample_section, &cut);
    if (to > target + margin && is_fredholm(t) && result == FINE)
      result = de3i_scan(s, t->features, larger(from, target + margin), to, kernel_rows(t),
                         sample_section, &cut);
  }
  return result;
}

/* A ridge may run through the plane in any direction, so the narrowest feature on a few sections
 * sets the spacing everywhere. */
static outcome scan_pair_kernel(solver *s, term *t) {
  static const double shares[] = {0.37, 0.999};
  if (!add_map(s, t))
    return de3i_fail_for_memory(s);
  t->features->faintest = 1e-7; /* such kernels are often differences, and a false alarm is dear */
  for (size_t k = 0; k < sizeof shares / sizeof *shares; k++)
    if (scan_section(s, t, shares[k] * (s->system->b - s->system->a)) == FATAL)
      return FATAL;
  feature_map *map = t->features;
  de3i_feature_map_close(map);
  row_fill(2 * map->cells - 1, map->gaps[1], map->gaps + 1);
  return FINE;
}

outcome de3i_scan_kernels(solver *s) {
  outcome result = FINE;
  for (term *t = s->terms; t < s->terms + s->term_count && result == FINE; t++) {
    if (t->memory.kind == DE3_KERNEL_LAG)
      result = scan_lag_kernel(s, t);
    else if (reads_times(t) && s->options->feature_width > 0)
      result = scan_pair_kernel(s, t);
  }
  return result;
}
