/* The data as functions of time alone: the equations and the integrands, with the variables and
 * the memory terms held where the last panel left them. */
#ifndef DE3_ENGINE_SAMPLER_H
#define DE3_ENGINE_SAMPLER_H

#include "solvers/engine/solver.h"

typedef struct sampler {
  time_batch times;
  size_t rows;
  double *values;
  buffer storage;
} sampler;

/* An input a little off its last value, where a factor such as y or y - 1 could hide what it
 * multiplies. */
double de3i_held_input(const solver *s, size_t input);

/* Samples at `origin` + offsets, within a segment. Values that are not finite are left as they
 * are. The result is in s->sampler. */
outcome de3i_sample_data(solver *s, size_t segment, double origin, size_t count,
                         const double *offsets);

/* Maps the data's narrow features, if the options ask for that. */
outcome de3i_scan_data(solver *s);

/* Lowers *length to the width of a layer at the start of the current segment, if the data have one
 * so thin that a panel's first nodes might lie beyond it. */
outcome de3i_find_layer(solver *s, double *length);

/* Whether the data are bounded at the start of the current segment. */
outcome de3i_data_are_bounded(solver *s, bool *bounded);

/* Raises s->unseen if the data are singular at a break or end that the panel touches, and read t
 * alone there, so that they cannot tell apart the times within its rounding. */
outcome de3i_check_rounded_ends(solver *s);

#endif
