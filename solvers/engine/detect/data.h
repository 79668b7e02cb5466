/* The data as functions of time alone: the equations and the integrands, with the variables and
 * the memory terms held where the last panel left them. */
#ifndef DE3_ENGINE_DETECT_DATA_H
#define DE3_ENGINE_DETECT_DATA_H

#include "solvers/engine/panel/scales.h"

typedef struct sampler {
  const plan *plan;
  ledger *books;
  const row_scale *held;
  span within; /* the segment that is being sampled */
  time_batch times;
  buffer storage;
  bool seen_steep; /* a search for layers met a steep power, at the start of some segment */
} sampler;

/* The rows of the data: the equations, then each integrand that is a callback. */
size_t de3i_data_rows(const plan *plan);

/* Those rows at any inputs. Values that are not finite are left as they are. */
outcome de3i_call_data(const plan *plan, ledger *books, const de3_times *at, const double *inputs,
                       double *out);

/* A break of the data after the start of the span, and on it or just beyond; or NaN. */
outcome de3i_find_data_break(sampler *data, span where, double *place);

/* Lowers *length to the width of a layer at the start of the span's segment, if the data have one
 * so thin that a panel's first nodes might lie beyond it, and it weighs more than `share`. */
outcome de3i_find_layer(sampler *data, span where, double share, double *length);

/* The share of a segment within which a faint power near -1 has overtaken all that hides it. */
#define STEEP_REACH 1e-50

/* Whether, behind something stronger, an integrated row has such a power at the start of the span's
 * segment, with an integral above atol + rtol * (the integral of the rest); or whether an
 * equation has a power that is too steep for its Caputo derivative, however faint. */
outcome de3i_find_hidden_power(sampler *data, span where, double rtol, double atol, bool *found);

/* Whether the data are bounded at the start of the span's segment. */
outcome de3i_data_are_bounded(sampler *data, span where, bool *bounded);

/* How much the equations vary over the span's segment, by a few samples. */
outcome de3i_data_variation(sampler *data, span where, double *variation);

/* Raises books->unseen if the data are singular at a break or end that the panel touches, and read
 * t alone there, so that they cannot tell apart the times within its rounding. */
outcome de3i_check_rounded_ends(sampler *data, const collocation *at);

#endif
