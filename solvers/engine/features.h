/* Where a function has narrow features: a map from place to the widest gap between nodes that
 * cannot step over them. */
#ifndef DE3_ENGINE_FEATURES_H
#define DE3_ENGINE_FEATURES_H

#include "solvers/engine/solver.h"

enum { SCAN_BATCH = 256 };

typedef struct feature_map {
  double cell;     /* the distance between samples */
  size_t cells;    /* a power of two */
  double *gaps;    /* a binary tree of minima, with its root at 1 and its leaves from `cells` on */
  double faintest; /* a feature below this share of its function is taken for rounding */
  double size;     /* the largest sample of the first batch */
} feature_map;

/* Fills *rows with rows of values at `count` offsets, evenly spaced from the map's start. */
typedef outcome (*scan_function)(solver *s, void *context, size_t count, const double *offsets,
                                 const double **rows);

/* A map of (0, length) without features, with at least that many cells. */
feature_map *de3i_feature_map(solver *s, double length, double cells);

/* Marks the features of the functions between the offsets `from` and `to`, where they may be
 * singular. Only FATAL matters to the caller: a function that has no value is not scanned. */
outcome de3i_scan(solver *s, feature_map *map, double from, double to, size_t rows,
                  scan_function function, void *context);

/* Call after the last scan. */
void de3i_feature_map_close(feature_map *map);

double de3i_feature_gap(const feature_map *map, double from, double to);

#endif
