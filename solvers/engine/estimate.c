#include "solvers/engine/estimate.h"

#include "solvers/engine/watch.h"
#include "src/simd.h"

/* The error that a watched row may have, as an error of the row's own values. */
static double allowed_in(const solver *s, const watch *w) {
  double length = s->panel.span.length;
  if (w->kind == WATCH_VALUE)
    return allowed_error(s, w->row, w->size);
  double size = row_size(s->panel.m, value_row(s, w->result));
  if (w->kind == WATCH_RATE)
    return (allowed_error(s, w->result, size) + DBL_EPSILON * size / 4) / length;
  double atol = 0.01 * s->facts[w->result].atol * s->accuracy.atol_factor;
  double relative = (10 * s->accuracy.rtol * (w->mass + length * w->size) + atol + 1e-290) / length;
  /* A stiff equation leaves noise in a fractional derivative, which only its integral judges. */
  const term *stage = s->facts[w->result].stage;
  return stage ? larger(relative, (allowed_error(s, w->result, size) + 100 * DBL_EPSILON * size) /
                                      stage->scale)
               : relative;
}

static double rounding_in(const solver *s, const watch *w) {
  return DBL_EPSILON * larger(w->size, w->kind == WATCH_VALUE ? s->facts[w->row].peak : 0);
}

/* A row that should be zero holds only rounding errors, which have no digits for the soft accuracy
 * to keep. It shows by failing that alone, again and again; soon, if it is tiny beside the others.
 * Returns the error over what is allowed. */
static double judge_row(solver *s, watch *w, double error, double allowed, bool rough) {
  double in_result = w->kind == WATCH_RATE ? error * s->panel.span.length : error;
  if (!(error > allowed) || !rough || w->kind == WATCH_SOURCE ||
      in_result > hard_tolerance(s, w->result, 0))
    return error / allowed;
  if (s->panel.opens && !s->system->variable_count) { /* nothing feeds back, so nothing can grow */
    s->facts[w->result].floor = hard_tolerance(s, w->result, 0);
    return error / allowed_in(s, w);
  }
  double others = row_size(s->rows * s->panel.m, s->panel.values);
  if (++w->soft_failures < (error < 1e-14 * others ? 3 : 12))
    return error / allowed;
  s->facts[w->result].floor = 1e3 * in_result;
  return error / allowed_in(s, w);
}

/* A plain integral of an unknown's derivative is judged by that derivative. */
static bool is_judged_by_its_rate(const solver *s, const watch *w) {
  const term *stage = w->kind == WATCH_VALUE ? s->facts[w->row].stage : NULL;
  return stage && is_plain(stage);
}

typedef struct spectrum {
  double top[4]; /* the sizes of the last Legendre coefficients, the highest first */
  double start;  /* the polynomial at the start of the panel */
  double size;
  bool alternates; /* as they do for a singularity at the start */
} spectrum;

DE3_CLONES static spectrum analyse(const panel_rule *rule, const double *v) {
  size_t m = rule->nodes.m;
  const double *rows = rule->analysis + (m - 4) * m;
  double middle = v[m / 2];
  double c3 = 0, c2 = 0, c1 = 0, c0 = 0, start = 0, size = 0;
#pragma omp simd simdlen(4) reduction(+ : c0, c1, c2, c3, start) reduction(max : size)
  for (size_t j = 0; j < m; j++) {
    double value = v[j] - middle;
    c3 += rows[j] * value;
    c2 += rows[m + j] * value;
    c1 += rows[2 * m + j] * value;
    c0 += rows[3 * m + j] * value;
    start += rows[4 * m + j] * value;
    size = larger(size, fabs(v[j]));
  }
  return (spectrum){{fabs(c0), fabs(c1), fabs(c2), fabs(c3)},
                    start + middle,
                    size,
                    (c0 > 0) != (c1 > 0) && (c1 > 0) != (c2 > 0) && (c2 > 0) != (c3 > 0)};
}

/* The first coefficient that is left out is guessed from the decay of the last four. A jump before
 * the first node shows only as a mismatch with the end of the panel before. */
static double polynomial_error(const solver *s, watch *w, bool *rough) {
  const panel *p = &s->panel;
  spectrum found = analyse(p->rule, de3i_watched(s, w));
  const double *c = found.top;
  w->size = found.size;
  w->start = found.start;
  w->rough_at_start = found.alternates;
  double decay = sqrt(smaller(larger(c[0], c[1]) / (larger(c[2], c[3]) + 1e-300), 1));
  double rounding = rounding_in(s, w);
  double tail = larger(c[0], c[1] * decay) * larger(decay, 0.3) - 4 * rounding;
  double jump = isnan(w->edge) ? 0 : fabs(found.start - w->edge) - 32 * rounding;
  /* In a first-kind equation the mismatch is mostly the error of the panel before. */
  double jump_share = s->system->form == DE3_FORM_FIRST_KIND ? 0.02 : 0.1;
  w->flat = decay > 0.55;
  w->roughness = w->kind == WATCH_VALUE ? larger(tail, jump_share * jump) : tail;
  double error = w->roughness - w->noise;
  double before_first_node = (jump - 8 * w->noise) * p->rule->nodes.x[0] / 2;
  *rough = w->flat || jump > 100 * larger(c[0], c[1]);
  /* At a singular start the coefficients fall slowly, and all those left out add up there. */
  bool singular_start = p->opens && w->rough_at_start && decay > 0.35;
  *rough |= singular_start;
  if (w->kind == WATCH_VALUE)
    return singular_start ? 4 * (double)p->m * error : error;
  return larger(w->kind == WATCH_RATE ? error / (double)(2 * p->m) : error, before_first_node);
}

static estimate polynomial_estimate(solver *s) {
  estimate worst = {0};
  for (watch *w = s->watches->at; w < s->watches->at + s->watches->count; w++) {
    if (is_judged_by_its_rate(s, w))
      continue;
    bool rough = false;
    double error = polynomial_error(s, w, &rough);
    double ratio = judge_row(s, w, error, allowed_in(s, w), rough);
    double extent = w->kind == WATCH_VALUE ? 1 : s->panel.span.length;
    w->may_be_noise = rough && ratio > 0.1 &&
                      (w->roughness < 1e-4 * w->size || error * extent < s->facts[w->result].atol);
    if (!(ratio <= worst.ratio))
      worst = (estimate){.ratio = isnan(ratio) ? INFINITY : ratio, .rough = rough};
  }
  worst.resolution = worst.ratio;
  return worst;
}

/* The sum of what a falling series has left after `last`, which followed `previous`. */
static double remainder_of(double last, double previous) {
  double ratio = fabs(last) / (fabs(previous) + 1e-300);
  return fabs(last) * (ratio < 0.75 ? ratio / (1 - ratio) : 3);
}

/* The series is the values' steps towards the end, or for an integrand its summands. */
static void add_cut_off(const watch *w, const double *v, const double *weight, ptrdiff_t inward,
                        double floor, double allowed, cut_off *worst) {
  double series[3];
  for (ptrdiff_t k = 0; k < 3; k++)
    series[k] = w->kind == WATCH_RATE ? v[k * inward] * weight[k * inward]
                                      : v[k * inward] - v[(k + 1) * inward];
  bool steady = (series[0] > 0) == (series[1] > 0) && (series[1] > 0) == (series[2] > 0);
  if (!steady && w->kind != WATCH_RATE)
    return;
  /* It must be far below the tolerance, or it would pollute the alternating sums. */
  double ratio = 5 * (remainder_of(series[0], series[1]) - floor) / allowed;
  if (ratio > worst->ratio)
    *worst = (cut_off){ratio, steady && fabs(series[0]) >= fabs(series[1])};
}

/* The alternating sums are the spectrum at the grid's highest frequency, and its slope there; one
 * alone can vanish by chance. omega's own blend of the end values is taken out first. */
DE3_CLONES static double alternating_size(const panel_rule *rule, const double *v, bool integrand) {
  const basis *nodes = &rule->nodes;
  size_t m = nodes->m;
  double sum = 0;
  double slope = 0;
#pragma omp simd reduction(+ : sum, slope)
  for (size_t j = 0; j < m; j++) {
    double interpolated = (v[j] - v[0]) * nodes->rest[j] + (v[j] - v[m - 1]) * nodes->x[j];
    double summand = v[j] * nodes->weight[j];
    double c = integrand ? summand : interpolated;
    sum += rule->analysis[j] * c;
    slope += rule->analysis[m + j] * c;
  }
  return (integrand ? 0.04 : 0.12) * (fabs(sum) + fabs(slope) / 2);
}

/* The errors of sinc interpolation spread over the whole panel. So a peak at one end earns no
 * allowance, and a growing solution must keep its soft accuracy where it is still small. */
static double allowed_all_over(const solver *s, const watch *w, const double *v) {
  size_t m = s->panel.m;
  watch inner = *w;
  inner.size = smaller(w->size, 1e3 * row_size(m / 2, v + m / 4));
  double allowed = allowed_in(s, &inner);
  if (w->kind != WATCH_VALUE)
    return allowed;
  double early = row_size((size_t)s->panel.rule->nodes.shape.left + 1, v);
  return smaller(allowed, soft_tolerance(s, w->row, 30 * early));
}

static estimate sinc_estimate(solver *s) {
  const panel_rule *rule = s->panel.rule;
  const double *weight = rule->nodes.weight;
  size_t m = s->panel.m;
  estimate worst = {0};
  for (watch *w = s->watches->at; w < s->watches->at + s->watches->count; w++) {
    const double *v = de3i_watched(s, w);
    bool integrand = w->kind == WATCH_RATE;
    w->size = row_size(m, v);
    w->flat = true; /* nothing here tells noise from a lack of nodes */
    w->rough_at_start = false;

    double allowed = integrand ? allowed_in(s, w) : allowed_all_over(s, w, v);
    double floor = 4 * (integrand ? DBL_EPSILON * fabs(v[m / 2]) : rounding_in(s, w));
    w->roughness = alternating_size(rule, v, integrand) - floor;
    floor += w->noise;
    double ratio = judge_row(s, w, w->roughness - w->noise, allowed, true);
    double size = larger(w->size, s->facts[w->result].peak);
    w->may_be_noise = ratio > 0.1 && w->roughness < 1e-8 * size;
    if (ratio > worst.resolution)
      worst.rough = w->roughness < 1e-13 * size;
    worst.resolution = isnan(ratio) ? INFINITY : larger(worst.resolution, ratio);
    add_cut_off(w, v, weight, 1, floor, allowed, &worst.left);
    add_cut_off(w, v + m - 1, weight + m - 1, -1, floor, allowed, &worst.right);
  }
  worst.ratio = larger(worst.resolution, larger(worst.left.ratio, worst.right.ratio));
  return worst;
}

estimate de3i_estimate(solver *s) {
  return is_sinc(&s->panel.rule->nodes) ? sinc_estimate(s) : polynomial_estimate(s);
}
