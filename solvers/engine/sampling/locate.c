/* Zooms in on the largest fourth difference of even samples. When the spacing shrinks by 4, that
 * falls by 256 for smooth data, by 4 at a corner, and not at all at a jump. The samples are at
 * multiples of a power of two, so that their spacing is exact down to the last bit. */
#include "solvers/engine/sampling/sampling.h"

/* A zoom has up to CELLS cells, and a few samples beyond them. Smooth but steep data may look rough
 * for SETTLING zooms; after ZOOMS_TO_ZERO a bracket that still holds 0 is taken to mean 0. */
enum { GAPS = 4, CELLS = 60, MOST_SAMPLES = 70, SETTLING = 4, ZOOMS_TO_ZERO = 8 };

#define SMOOTH_FALL 80 /* between 64, for a jump of the third derivative, and 256 */
#define ISOLATION 10   /* a break stands this far above the differences elsewhere; noise does not */
#define NOISE (64 * DBL_EPSILON) /* a stencil's weights add up to 16, on values good to 4 ulps */
#define DEEPEST_ZOOM 1e-20       /* near 0, where doubles go on for ever */

typedef struct zoom {
  double cell, first; /* the spacing, and the place of the first sample */
  size_t count, peak; /* of samples; where the largest difference starts */
  double signal, noise;
  bool isolated;
} zoom;

static void measure(zoom *z, const double *v) {
  z->peak = 0;
  for (size_t i = 1; i + GAPS < z->count; i++)
    if (fourth_difference(v + i) > fourth_difference(v + z->peak))
      z->peak = i;
  z->signal = fourth_difference(v + z->peak);
  z->noise = NOISE * row_size(z->count, v);
  double elsewhere = 0;
  for (size_t i = 0; i + GAPS < z->count; i++)
    if (i + GAPS + 1 < z->peak || i > z->peak + GAPS + 1)
      elsewhere = larger(elsewhere, fourth_difference(v + i));
  z->isolated = z->signal > ISOLATION * elsewhere;
}

/* The row that is roughest for its size. */
static size_t roughest_row(zoom z, size_t rows, const double *v) {
  size_t best = 0;
  double most = 0;
  for (size_t r = 0; r < rows; r++, v += z.count) {
    measure(&z, v);
    double roughness = row_first_bad(z.count, v) < z.count ? INFINITY : z.signal / z.noise;
    if (roughness > most) {
      most = roughness;
      best = r;
    }
  }
  return best;
}

/* The sample after a jump, or the one at a corner or a peak. */
static size_t break_sample(const zoom *z, const double *v) {
  const double jump_share = 0.9; /* a jump makes nearly all of the stencil's variation in one gap */
  size_t steepest = z->peak + 1, sharpest = z->peak + 1;
  double total = 0;
  for (size_t i = z->peak + 1; i <= z->peak + GAPS; i++) {
    total += fabs(v[i] - v[i - 1]);
    if (fabs(v[i] - v[i - 1]) > fabs(v[steepest] - v[steepest - 1]))
      steepest = i;
    if (i < z->peak + GAPS && fabs(v[i - 1] - 2 * v[i] + v[i + 1]) >
                                  fabs(v[sharpest - 1] - 2 * v[sharpest] + v[sharpest + 1]))
      sharpest = i;
  }
  return fabs(v[steepest] - v[steepest - 1]) > jump_share * total ? steepest : sharpest;
}

static double power_of_two_above(double x) {
  int exponent = 0;
  (void)frexp(x, &exponent);
  return ldexp(1, exponent);
}

static outcome sample(sampled f, zoom *z, double low, double high, double left, double right,
                      const double **values) {
  z->first = larger(floor(low / z->cell), floor(left / z->cell) + 1) * z->cell;
  double last = smaller(ceil(high / z->cell), ceil(right / z->cell) - 1) * z->cell;
  double count = (last - z->first) / z->cell + 1, offsets[MOST_SAMPLES];
  if (count < GAPS + 2)
    return UNRESOLVED;
  z->count = (size_t)smaller(count, MOST_SAMPLES);
  for (size_t i = 0; i < z->count; i++)
    offsets[i] = (double)i * z->cell;
  return f.sample(f.context, z->first, z->count, offsets, values);
}

outcome de3i_locate_break(sampled f, double low, double high, double left, double right,
                          located *found) {
  const double fading = 4, faded = 400; /* times the noise, before and after a corner's last zoom */
  double floor = DEEPEST_ZOOM * (high - low), previous = 0;
  *found = (located){NAN, false};
  for (size_t zooms = 0, row = 0;; zooms++) {
    double finest = power_of_two_above(larger(larger(fabs(low), fabs(high)) * 0x1p-53, floor));
    zoom z = {.cell = larger(power_of_two_above((high - low) / CELLS), finest)};
    const double *v = NULL;
    outcome result = sample(f, &z, low, high, left, right, &v);
    if (result != FINE)
      return result;
    row = zooms ? row : roughest_row(z, f.rows, v);
    v += row * z.count;
    size_t bad = row_first_bad(z.count, v), after = z.count - bad - 1;
    if (bad < z.count) { /* one lone sample is a singular point; more are the edge of a domain */
      *found = (located){z.first + (double)bad * z.cell,
                         bad > 0 && after > 0 && row_first_bad(after, v + bad + 1) == after};
      return FINE;
    }
    measure(&z, v);
    found->certain = z.signal <= fading * z.noise && zooms > SETTLING && previous < faded * z.noise;
    if (found->certain || z.signal <= z.noise || z.signal < previous / SMOOTH_FALL ||
        (zooms >= SETTLING && !z.isolated))
      return FINE;
    bool zero_inside = low <= 0 && high >= 0 && zooms > ZOOMS_TO_ZERO;
    *found = (located){zero_inside ? 0 : z.first + (double)break_sample(&z, v) * z.cell,
                       z.cell == finest && z.isolated};
    previous = z.signal;
    low = z.first + ((double)z.peak - 2) * z.cell;
    high = low + (GAPS + 4) * z.cell;
    if (z.cell == finest || (zooms > 1 && (low < left || high > right))) /* the end itself */
      return FINE;
  }
}
