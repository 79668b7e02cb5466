/* Zooms in on the largest fourth difference of even samples. When the spacing shrinks by 4, that
 * falls by 256 for smooth data, by 4 at a corner, and not at all at a jump. The samples are at
 * multiples of a power of two, so that their spacing is exact down to the last bit. */
#include "solvers/engine/locate.h"

#include "solvers/engine/failure.h"
#include "solvers/engine/sampler.h"
#include "solvers/engine/segments.h"

enum { MOST_SAMPLES = 70 };

typedef struct zoom {
  double low, high, cell;
  double first; /* sample */
  size_t count;
  size_t row, peak; /* of the largest difference */
  double signal, noise;
  bool isolated;
} zoom;

static outcome sample(solver *s, zoom *z) {
  double start = segment_start(s, s->segment);
  double end = segment_end(s, s->segment);
  z->first = larger(floor(z->low / z->cell), floor(start / z->cell) + 1) * z->cell;
  double last = smaller(ceil(z->high / z->cell), ceil(end / z->cell) - 1) * z->cell;
  double count = (last - z->first) / z->cell + 1;
  if (count < STENCIL_GAPS + 2)
    return UNRESOLVED;
  z->count = (size_t)smaller(count, MOST_SAMPLES);
  double offsets[MOST_SAMPLES];
  for (size_t i = 0; i < z->count; i++)
    offsets[i] = (double)i * z->cell;
  return de3i_sample_data(s, s->segment, z->first, z->count, offsets);
}

size_t de3i_roughest_stencil(size_t count, const double *v) {
  size_t peak = 0;
  for (size_t i = 1; i + STENCIL_GAPS < count; i++)
    if (fourth_difference(v + i) > fourth_difference(v + peak))
      peak = i;
  return peak;
}

/* The row that is roughest for its size. */
static size_t roughest_row(const sampler *data, size_t count) {
  size_t best = 0;
  double most = 0;
  for (size_t r = 0; r < data->rows; r++) {
    const double *v = data->values + r * count;
    double roughness =
        row_first_bad(count, v) < count
            ? INFINITY
            : fourth_difference(v + de3i_roughest_stencil(count, v)) / row_size(count, v);
    if (roughness > most) {
      most = roughness;
      best = r;
    }
  }
  return best;
}

static void measure(zoom *z, const double *v) {
  z->peak = de3i_roughest_stencil(z->count, v);
  z->signal = fourth_difference(v + z->peak);
  z->noise = 64 * DBL_EPSILON * row_size(z->count, v);
  double elsewhere = 0;
  for (size_t i = 0; i + STENCIL_GAPS < z->count; i++)
    if (i + STENCIL_GAPS + 1 < z->peak || i > z->peak + STENCIL_GAPS + 1)
      elsewhere = larger(elsewhere, fourth_difference(v + i));
  z->isolated = z->signal > 10 * elsewhere;
}

/* The sample after a jump, or the one at a corner or a peak. */
static size_t break_sample(const zoom *z, const double *v) {
  size_t steepest = z->peak + 1;
  size_t sharpest = z->peak + 1;
  double total = 0;
  for (size_t i = z->peak + 1; i <= z->peak + STENCIL_GAPS; i++) {
    total += fabs(v[i] - v[i - 1]);
    if (fabs(v[i] - v[i - 1]) > fabs(v[steepest] - v[steepest - 1]))
      steepest = i;
    if (i < z->peak + STENCIL_GAPS && fabs(v[i - 1] - 2 * v[i] + v[i + 1]) >
                                          fabs(v[sharpest - 1] - 2 * v[sharpest] + v[sharpest + 1]))
      sharpest = i;
  }
  return fabs(v[steepest] - v[steepest - 1]) > 0.9 * total ? steepest : sharpest;
}

/* A lone sample with no value is a singular point; more of them are the edge of a domain. */
static double lone_gap(const zoom *z, const double *v, size_t bad) {
  size_t after = z->count - bad - 1;
  bool lone = bad > 0 && after > 0 && row_first_bad(after, v + bad + 1) == after;
  return lone ? z->first + (double)bad * z->cell : NAN;
}

static double power_of_two_above(double x) {
  int exponent = 0;
  (void)frexp(x, &exponent);
  return ldexp(1, exponent);
}

static outcome search(solver *s, zoom z, double *place) {
  double floor = 1e-20 * (z.high - z.low);
  double previous = 0;
  double candidate = NAN;
  for (int slow = 0;; slow++) {
    double finest = power_of_two_above(larger(larger(fabs(z.low), fabs(z.high)) * 0x1p-53, floor));
    z.cell = larger(power_of_two_above((z.high - z.low) / 60), finest);
    outcome result = sample(s, &z);
    if (result != FINE)
      return result;
    if (slow == 0)
      z.row = roughest_row(s->sampler, z.count);
    const double *v = s->sampler->values + z.row * z.count;
    size_t bad = row_first_bad(z.count, v);
    if (bad < z.count) {
      *place = lone_gap(&z, v, bad);
      return FINE;
    }
    measure(&z, v);
    if (z.signal <= 4 * z.noise && slow > 4 && previous < 400 * z.noise)
      break; /* a corner, which rounding now hides */
    if (z.signal <= z.noise || z.signal < previous / 80 || (slow > 3 && !z.isolated))
      return FINE;
    bool zero_inside = z.low <= 0 && z.high >= 0 && slow > 8;
    candidate = zero_inside ? 0 : z.first + (double)break_sample(&z, v) * z.cell;
    if (z.cell == finest && !z.isolated)
      return FINE;
    if (z.cell == finest)
      break;
    previous = z.signal;
    z.low = z.first + ((double)z.peak - 2) * z.cell;
    z.high = z.low + (STENCIL_GAPS + 4) * z.cell;
    if (slow > 1 && (z.low < segment_start(s, s->segment) || z.high > segment_end(s, s->segment)))
      return FINE; /* the end of the segment itself */
  }
  *place = candidate;
  return FINE;
}

outcome de3i_locate_break(solver *s, span where, bool *found) {
  double place = NAN;
  /* Wide enough that the steps of rounding cannot pass for one lone jump. */
  double margin = larger(where.length / 16, 1e-10 * fabs(where.start.hi));
  zoom z = {.low = larger(where.start.hi - margin, segment_start(s, s->segment)),
            .high = smaller(where.end.hi + margin, segment_end(s, s->segment))};
  if (search(s, z, &place) == FATAL)
    return FATAL;
  *found =
      instant_gap(where.start, instant_at(place)) > 0 && de3i_split_segment(s, s->segment, place);
  return s->lasting.budget->failure == DE3_OK ? FINE : de3i_fail_for_memory(s);
}
