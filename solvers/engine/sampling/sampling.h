/* What samples of a function tell: its narrow features, its breaks and its singular exponents. */
#ifndef DE3_ENGINE_SAMPLING_H
#define DE3_ENGINE_SAMPLING_H

#include "solvers/engine/core/ledger.h"

/* A function of one variable, with `rows` components. */
typedef struct sampled {
  /* Points *values at rows of `count` values, taken at origin + offsets. */
  outcome (*sample)(void *context, double origin, size_t count, const double *offsets,
                    const double **values);
  void *context;
  size_t rows;
} sampled;

/* The p for which a function is like distance^p, from its values at two distances from a point,
 * the second `shrink` times as near. NaN when the values differ in sign or either is 0. */
static inline double singular_exponent(double far_value, double near_value, double shrink) {
  double ratio = far_value / near_value;
  return ratio > 0 && isfinite(ratio) ? log(ratio) / log(shrink) : NAN;
}

static inline bool is_whole(double exponent) {
  const double doubt = 1e-6; /* above what the next term of a series adds to an estimate */
  return fabs(exponent - round(exponent)) < doubt;
}

static inline double fourth_difference(const double *v) {
  return fabs((v[0] + v[4]) - 4 * (v[1] + v[3]) + 6 * v[2]);
}

typedef struct located {
  double place; /* just after a jump, or at a corner or a peak; NaN if nothing was rough */
  bool certain; /* it stayed rough, and alone, as far as rounding let it be followed */
} located;

/* Looks for a break between low and high, with samples strictly between left and right. Only FATAL
 * matters to the caller. */
outcome de3i_locate_break(sampled f, double low, double high, double left, double right,
                          located *found);

/* A map from place to the widest gap between nodes that cannot step over a narrow feature. */
typedef struct feature_map {
  double cell;     /* the distance between samples */
  size_t cells;    /* a power of two */
  double *gaps;    /* a binary tree of minima, with its root at 1 and its leaves from `cells` on */
  double faintest; /* a feature below this share of its function is taken for rounding */
} feature_map;

/* A map of (0, length) without features, with at least that many cells; or NULL. */
feature_map *de3i_feature_map(arena *memory, double length, double cells);

/* Marks the features between the offsets `from` and `to` from `origin`, where the function may be
 * singular. One that has no value is not scanned. Close the map after the last scan. */
outcome de3i_scan(arena *memory, feature_map *map, sampled f, double origin, double from,
                  double to);
void de3i_feature_map_close(feature_map *map);

double de3i_feature_gap(const feature_map *map, double from, double to);

#endif
