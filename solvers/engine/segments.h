/* The breaks that cut the interval into segments, and batches of times within a segment. */
#ifndef DE3_ENGINE_SEGMENTS_H
#define DE3_ENGINE_SEGMENTS_H

#include "solvers/engine/solver.h"

/* A node on a break is evaluated this fraction of its stretch inside the segment. */
#define END_MARGIN 1e-17

/* From the interval and the declared breaks. False when memory ran out. */
bool de3i_segments_init(solver *s);

/* Cuts a segment at t, unless that is within rounding of one of its ends. */
bool de3i_split_segment(solver *s, size_t segment, double t);

/* The distance from one end of a segment within which no accuracy is asked: no output time is that
 * near, or t can hardly tell it from the end. */
double de3i_unjudged_distance(const solver *s, size_t segment, bool at_start);

bool de3i_times_reserve(solver *s, time_batch *times, size_t count);

/* Makes it a batch of `count` times in that segment. */
void de3i_times_open(const solver *s, time_batch *times, size_t segment, size_t count);

/* Writes the times at the fractions x of `where` into the batch, from `first` on. A time that falls
 * on an end of the segment is moved inside by `margin` times the length. */
void de3i_times_fill(time_batch *times, size_t first, const span *where, size_t count,
                     const double *x, const double *rest, double margin);

/* Writes the whole batch: the times `origin` + offsets. */
void de3i_times_set(time_batch *times, double origin, const double *offsets);

#endif
