#include "solvers/engine/sampler.h"

#include "solvers/engine/failure.h"
#include "solvers/engine/features.h"
#include "solvers/engine/segments.h"

static size_t data_rows(const solver *s) {
  size_t rows = s->n;
  for (const term *t = s->terms; t < s->terms + s->term_count; t++)
    rows += t->memory.g ? t->width : 0;
  return rows;
}

double de3i_held_input(const solver *s, size_t input) {
  bool variable = input < s->system->variable_count;
  double edge = s->facts[variable ? s->variable_rows[input] : s->input_row + input].edge;
  return edge != 0 ? edge * (1 - 1e-3 / (double)(1 + input % 7)) : 1e-3;
}

outcome de3i_sample_data(solver *s, size_t segment, double origin, size_t count,
                         const double *offsets) {
  sampler *data = s->sampler;
  size_t inputs = s->rows - s->input_row;
  data->rows = data_rows(s);
  data->values = reserve_doubles(&s->lasting, &data->storage, (data->rows + inputs) * count);
  if (!de3i_times_reserve(s, &data->times, count))
    return de3i_fail_for_memory(s);
  de3i_times_open(s, &data->times, segment, count);
  de3i_times_set(&data->times, origin, offsets);
  double *x = data->values + data->rows * count;
  for (size_t c = 0; c < inputs; c++)
    row_fill(count, de3i_held_input(s, c), x + c * count);
  s->counts[DE3_COUNT_FUNCTION_POINTS] += count;
  int code = s->system->f(&data->times.view, inputs ? x : NULL, data->values, s->system->user);
  double *out = data->values + s->n * count;
  for (const term *t = s->terms; t < s->terms + s->term_count && code == DE3_CALLBACK_OK; t++)
    if (t->memory.g) {
      code =
          t->memory.g(&data->times.view, s->system->variable_count ? x : NULL, out, t->memory.user);
      out += t->width * count;
    }
  return de3i_callback_outcome(s, code, data->times.t[0]);
}

static outcome sample_segment(solver *s, void *segment, size_t count, const double *offsets,
                              const double **rows) {
  outcome result = de3i_sample_data(s, *(size_t *)segment, s->system->a, count, offsets);
  *rows = s->sampler->values;
  return result;
}

outcome de3i_scan_data(solver *s) {
  double a = s->system->a;
  double length = s->system->b - a;
  if (s->options->feature_width == 0)
    return FINE;
  s->features = de3i_feature_map(s, length, 2 * length / s->options->feature_width);
  if (!s->features)
    return de3i_fail_for_memory(s);
  outcome result = FINE;
  for (size_t k = 0; k < s->segments && result == FINE; k++)
    result = de3i_scan(s, s->features, segment_start(s, k) - a, segment_end(s, k) - a, data_rows(s),
                       sample_segment, &k);
  de3i_feature_map_close(s->features);
  return result;
}

/* |data| times the distance from the start peaks at a layer. It falls all the way for data that are
 * integrable and have none, and never falls for data that are not integrable. */
outcome de3i_find_layer(solver *s, double *length) {
  enum { RUNGS = 32 };
  double start = segment_start(s, s->segment);
  double offsets[RUNGS] = {1e-3 * (segment_end(s, s->segment) - start)};
  for (size_t k = 1; k < RUNGS; k++)
    offsets[k] = larger(offsets[k - 1] / (k + 1 < RUNGS ? 50 : 1e20), 1e-280);
  outcome result = de3i_sample_data(s, s->segment, start, RUNGS, offsets);
  for (size_t r = 0; result == FINE && r < s->sampler->rows; r++) {
    const double *d = s->sampler->values + r * RUNGS;
    double innermost = fabs(d[RUNGS - 1]) * offsets[RUNGS - 1];
    for (size_t k = 1; k + 1 < RUNGS; k++) {
      double mass = fabs(d[k]) * offsets[k];
      if (mass > 2 * fabs(d[k - 1]) * offsets[k - 1] && mass > 1e6 * innermost &&
          mass > 1e-4 * s->accuracy.rtol * fabs(d[0]) * offsets[0])
        *length = smaller(*length, 10 * offsets[k]);
    }
  }
  return result == FATAL ? FATAL : FINE;
}

/* They are not if they keep at least the pace of a logarithm. */
outcome de3i_data_are_bounded(solver *s, bool *bounded) {
  const double offsets[] = {1e-86, 1e-172, 1e-258};
  outcome result = de3i_sample_data(s, s->segment, segment_start(s, s->segment), 3, offsets);
  *bounded = result == FINE;
  for (size_t r = 0; *bounded && r < s->sampler->rows; r++) {
    const double *d = s->sampler->values + 3 * r;
    *bounded = isfinite(d[2]) && fabs(d[2] - d[1]) <= 0.9 * fabs(d[1] - d[0]) + 1e-13 * fabs(d[1]);
  }
  return result == FATAL ? FATAL : FINE;
}

/* Data that are the same at one unit in the last place and far inside it, yet differ at four, miss
 * a part of their integral of about that difference times the unit. The factor covers exponents
 * down to -0.95. */
static outcome check_rounded_end(solver *s, double end, double other) {
  if (end == 0)
    return FINE;
  double unit = nextafter(end, other) - end;
  const double offsets[] = {unit / 1024, unit, 4 * unit};
  outcome result = de3i_sample_data(s, s->segment, end, 3, offsets);
  for (size_t r = 0; result == FINE && r < s->sampler->rows; r++) {
    const double *d = s->sampler->values + 3 * r;
    bool integrated = r >= s->n || s->output_rows[r] != r;
    if (integrated && d[0] == d[1] && fabs(d[1]) > 1.01 * fabs(d[2]))
      s->unseen = larger(s->unseen, 30 * fabs((d[1] - d[2]) * unit));
  }
  return result == FATAL ? FATAL : FINE;
}

outcome de3i_check_rounded_ends(solver *s) {
  double start = segment_start(s, s->segment);
  double end = segment_end(s, s->segment);
  if (s->panel.opens && check_rounded_end(s, start, end) == FATAL)
    return FATAL;
  return s->panel.closes ? check_rounded_end(s, end, start) : FINE;
}
