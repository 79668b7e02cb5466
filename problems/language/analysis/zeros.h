/* Where a function of time changes sign, or touches 0. */
#ifndef DE3_LANGUAGE_ZEROS_H
#define DE3_LANGUAGE_ZEROS_H

#include "problems/language/algebra/range.h"
#include "problems/language/analysis/draft.h"

/* Which of its two neighbours stands for a zero that no double holds. */
typedef enum de3i_rounding { TO_NEARER, TO_FARTHER } de3i_rounding;

/* Appends the places, each to the last bit, for a function of just one of t, s and t - s. It finds
 * them all or rejects the text. */
void de3i_find_zeros(de3i_graph *graph, de3i_expr function, de3i_range within,
                     de3i_rounding rounding, de3i_numbers *zeros);

/* Whether such a function is anywhere further from 0 than its rounding. */
bool de3i_leaves_zero(de3i_graph *graph, de3i_expr function, de3i_range within);

_Noreturn void de3i_reject_many_breaks(de3i_job *job);

#endif
