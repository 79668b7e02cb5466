/* The ratio of the eighth to the sixth differences of even samples is (omega cell)^2 for a wave of
 * frequency omega. High differences are blind to whatever is smooth, so a faint pulse on a large
 * background shows as plainly as a strong one. */
#include "solvers/engine/sampling/sampling.h"

#include "src/simd.h"

/* A map has room for two stencils at least, and takes at most 256 MB. */
enum { STENCIL = 8, WINDOW = 4, SCAN_BATCH = 256, MAX_CELLS = 1 << 24 };

#define FAINTEST                                                                                   \
  2e-13 /* an eighth difference has weights of 256 in all, on values good to 4 ulps */
#define BACKGROUND                                                                                 \
  1e-3               /* a function that has decayed may keep this share of its earlier rounding */
#define SAFE_PHASE 3 /* omega times the gap: two nodes to a wavelength cannot miss it */

feature_map *de3i_feature_map(arena *memory, double length, double cells) {
  size_t count = 2 * (size_t)STENCIL;
  while ((double)count < cells && count < MAX_CELLS)
    count *= 2;
  feature_map *map = de3i_arena_take(memory, 1, sizeof *map);
  double *gaps = take_doubles(memory, 2 * count);
  if (!gaps)
    return NULL;
  *map = (feature_map){length / (double)count, count, gaps, FAINTEST};
  row_fill(count, INFINITY, gaps + count);
  return map;
}

/* Returns the largest eighth difference. */
DE3_CLONES static double differences(size_t count, const double *restrict v, double *restrict sixth,
                                     double *restrict eighth) {
  for (size_t i = 0; i + 6 < count; i++)
    sixth[i] =
        (v[i] + v[i + 6]) - 6 * (v[i + 1] + v[i + 5]) + 15 * (v[i + 2] + v[i + 4]) - 20 * v[i + 3];
  for (size_t i = 0; i + STENCIL < count; i++)
    eighth[i] = fabs(sixth[i] - 2 * sixth[i + 1] + sixth[i + 2]);
  return row_size(count - STENCIL, eighth);
}

typedef struct scanned_batch {
  size_t first_cell, count;
  bool at_start, at_end;
} scanned_batch;

/* What the batches so far showed of a row. */
typedef struct row_history {
  double size, noise;
} row_history;

/* A kernel that cancels, as 1 - cos(lag) does, has more rounding than its size explains. Faint
 * roughness from sample to sample, in most stencils of a batch, is such noise. Returns its level.
 */
static double noise_in(size_t count, const double *sixth, const double *eighth, double size) {
  const double faint = 1e-6, scatter = 8; /* of the size; the loudest stencil over the mean */
  double sum = 0;
  size_t rough = 0;
  for (size_t i = 0; i + STENCIL <= count; i += STENCIL) {
    double top = row_size(STENCIL, eighth + i);
    if (top < faint * size && top > row_size(STENCIL + 2, sixth + i)) {
      sum += log(top);
      rough++;
    }
  }
  return 2 * rough > count / STENCIL ? scatter * exp(sum / (double)rough) : 0;
}

static void mark_row(feature_map *map, scanned_batch batch, const double *v, row_history *seen) {
  double sixth[SCAN_BATCH], eighth[SCAN_BATCH];
  if (row_first_bad(batch.count, v) < batch.count)
    return;
  double here = row_size(batch.count, v);
  seen->size = larger(seen->size, here);
  double noise = larger(map->faintest * larger(here, BACKGROUND * seen->size), seen->noise);
  if (differences(batch.count, v, sixth, eighth) <= noise)
    return;
  seen->noise = larger(seen->noise, noise_in(batch.count - STENCIL, sixth, eighth, here));
  noise = larger(noise, seen->noise);
  /* Differences that only grow towards an end belong to a singularity, where nodes crowd anyway. */
  size_t low = 0, high = batch.count - STENCIL;
  while (batch.at_start && low + 1 < high && eighth[low + 1] <= eighth[low] + noise)
    low++;
  while (batch.at_end && low + 1 < high && eighth[high - 2] <= eighth[high - 1] + noise)
    high--;
  for (size_t i = low + batch.at_start; i + batch.at_end < high; i += WINDOW) {
    size_t width = high - i < WINDOW ? high - i : WINDOW;
    double top = row_size(width, eighth + i);
    if (top <= noise)
      continue;
    double gap = SAFE_PHASE * map->cell * sqrt(row_size(width + 2, sixth + i) / top);
    double *leaves = map->gaps + map->cells + batch.first_cell + i;
    for (size_t k = 0; k < width + STENCIL; k++)
      leaves[k] = smaller(leaves[k], gap);
  }
}

outcome de3i_scan(arena *memory, feature_map *map, sampled f, double origin, double from,
                  double to) {
  size_t first = (size_t)ceil(from / map->cell);
  size_t end = (size_t)smaller(floor(to / map->cell), (double)map->cells);
  if (!(to > from) || end < first + STENCIL + 2)
    return FINE;
  row_history *seen = de3i_arena_zeros(memory, f.rows, sizeof *seen);
  if (!seen)
    return FATAL;
  scanned_batch batch = {first, end - first < SCAN_BATCH ? end - first : SCAN_BATCH, true, false};
  for (; !batch.at_end; batch.at_start = false, batch.first_cell += SCAN_BATCH - 2 * STENCIL) {
    batch.at_end = batch.first_cell + batch.count >= end;
    if (batch.at_end)
      batch.first_cell = end - batch.count;
    double offsets[SCAN_BATCH];
    for (size_t i = 0; i < batch.count; i++)
      offsets[i] = ((double)(batch.first_cell + i) + 0.5) * map->cell;
    const double *values = NULL;
    outcome result = f.sample(f.context, origin, batch.count, offsets, &values);
    if (result == FATAL)
      return FATAL;
    for (size_t r = 0; result == FINE && r < f.rows; r++)
      mark_row(map, batch, values + r * batch.count, seen + r);
  }
  return FINE;
}

void de3i_feature_map_close(feature_map *map) {
  for (size_t k = map->cells - 1; k > 0; k--)
    map->gaps[k] = smaller(map->gaps[2 * k], map->gaps[2 * k + 1]);
}

double de3i_feature_gap(const feature_map *map, double from, double to) {
  if (!map || isinf(map->gaps[1]))
    return INFINITY;
  double last = (double)(map->cells - 1);
  size_t low = map->cells + (size_t)clamp(from / map->cell, 0, last);
  size_t high = map->cells + (size_t)clamp(to / map->cell, 0, last) + 1;
  double gap = INFINITY;
  for (; low < high; low /= 2, high /= 2) {
    if (low % 2)
      gap = smaller(gap, map->gaps[low++]);
    if (high % 2)
      gap = smaller(gap, map->gaps[--high]);
  }
  return gap;
}
