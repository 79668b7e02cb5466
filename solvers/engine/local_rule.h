/* The DE quadrature of a kernel from the start of the panel to one of its nodes. It refines itself
 * until it resolves the kernel, and reaches as near to s = t and to the start as the kernel needs.
 */
#ifndef DE3_ENGINE_LOCAL_RULE_H
#define DE3_ENGINE_LOCAL_RULE_H

#include "solvers/engine/solver.h"

enum { CACHED_WEIGHTS = 16 };

typedef struct cached_weights {
  const panel_rule *rule;
  double length, mass;
  bool sharp;
  buffer matrix;
} cached_weights;

/* The largest relative size, over the rows that were weighed, of each sign of error. */
typedef struct quadrature_signs {
  double mass; /* the integral of |k| up to the last node */
  double alternating, left, right;
  double least_order; /* k behaves like lag^(order - 1) */
  bool sharp;
} quadrature_signs;

/* The lags that the integrals cover. A kernel with corners takes one band after another. */
typedef struct band {
  double near, far;
  double near_share, far_share; /* the same, as fractions of the panel */
} band;

typedef struct local_rule {
  band lags;
  basis grid;
  buffer storage;
  int level;           /* halvings of h */
  double level_length; /* of the panel that needed that level */
  double left_depth, right_depth;
  double noise;   /* relative, in the kernel's values */
  double refined; /* the relative error before the last halving on this panel, or 0 */
  double longest; /* the longest panel worth trying */
  int panels_since_limit;
  double mass; /* the integral of |k| over the whole past, as last seen */
  quadrature_signs signs;
  double *x, *rest; /* the nodes for one row, as fractions of the panel */
  /* A polynomial basis at the nodes of every row, for the rule and the grid that it was made for.
   */
  const basis *tabled_rule;
  basis_shape tabled_grid;
  buffer table;
  cached_weights cache[CACHED_WEIGHTS];
  size_t oldest;
} local_rule;

/* For a new pass. NULL when memory ran out. */
local_rule *de3i_local_rule(solver *s);

/* The error that the quadrature of a term's kernel may have, relative to the integral of |k|. */
double de3i_quadrature_tolerance(const solver *s, const term *t);

/* Readies the grid for the current panel and all lags, and clears the signs. False when memory ran
 * out. */
bool de3i_local_rule_begin(solver *s, const term *t);

/* Sets x and rest for the integral up to a node. */
void de3i_local_rule_place(local_rule *local, const basis *nodes, size_t node);

/* Fills the kernel batch for the integrals up to `count` nodes from `first`, on a panel of that
 * length, and evaluates it. */
outcome de3i_local_rule_sample(solver *s, const term *t, size_t first, size_t count, double length);

/* Turns the samples of one integral into its summands; the last takes in all beyond it. The
 * last node should come first: no row needs to be more exact than that one. */
outcome de3i_local_rule_weigh(solver *s, const term *t, size_t node, double length, double *values);

/* row = the integral of the summands times each basis function. Summands that are below
 * `share` of the largest, or of `mass`, are lumped on the node itself. */
void de3i_local_rule_project(local_rule *local, const basis *nodes, size_t node,
                             const double *summands, double share, double mass, double *row);

/* Judges the signs. Sets *again when the rule was changed and the work must be repeated. */
outcome de3i_local_rule_judge(solver *s, const term *t, bool *again);

#endif
