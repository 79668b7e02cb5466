/* The DE quadrature of a kernel from the start of the panel to one of its nodes. It refines itself
 * until it resolves the kernel, and reaches as near to s = t and to the start as the kernel needs.
 */
#ifndef DE3_ENGINE_LOCAL_RULE_H
#define DE3_ENGINE_LOCAL_RULE_H

#include "solvers/engine/memory/kernel.h"

/* The largest relative size, over the rows that were weighed, of each sign of error. */
typedef struct quadrature_signs {
  double mass; /* the integral of |k| up to the last node */
  double alternating, left, right;
  double least_order; /* k behaves like lag^(order - 1) */
  bool diverges_at_start;
  bool sharp; /* that order is not whole */
} quadrature_signs;

/* The lags that the integrals cover. A kernel with corners takes one band after another. */
typedef struct band {
  double near, far;
  double near_share, far_share; /* the same, as fractions of the panel */
} band;

/* It lasts as long as a pass. */
typedef struct local_rule {
  const kernel *kernel;
  arena *memory;
  band lags;
  basis grid;
  buffer storage;
  int level;           /* halvings of h */
  double level_length; /* of the panel that needed that level */
  double left_depth, right_depth;
  double noise;   /* relative, in the kernel's values */
  double refined; /* the relative error before the last halving on this panel, or 0 */
  double mass;    /* the integral of |k| over the whole past, as last seen */
  quadrature_signs signs;
  double *x, *rest; /* the nodes for one row, as fractions of the panel */
  buffer table;     /* a polynomial basis at the nodes of every row, for that rule and grid: */
  const basis *tabled_rule;
  basis_shape tabled_grid;
} local_rule;

local_rule de3i_local_rule(const kernel *k, arena *memory);

/* Readies the grid for the panel and all lags, and clears the signs. False when memory ran out. */
bool de3i_local_rule_begin(local_rule *local, const collocation *at);

/* Evaluates the kernel for the integrals up to `count` nodes from `first`, on a panel of that
 * length. A general kernel reads the variables, given at the panel's nodes. */
outcome de3i_local_rule_sample(local_rule *local, const collocation *at, size_t first, size_t count,
                               double length, const double *variables);

/* Turns the samples of one integral into its summands; the last takes in all beyond it. The
 * last node should come first: no row needs to be more exact than that one. */
outcome de3i_local_rule_weigh(local_rule *local, const collocation *at, size_t node, double length,
                              double *values);

/* row = the integral of the summands times each basis function. Summands that are below
 * `share` of the largest, or of `mass`, are lumped on the node itself. */
void de3i_local_rule_project(local_rule *local, const basis *nodes, size_t node,
                             const double *summands, double share, double mass, double *row);

/* Judges the signs. Sets *again when the rule was changed and the work must be repeated. */
outcome de3i_local_rule_judge(local_rule *local, const collocation *at, bool *again);

#endif
