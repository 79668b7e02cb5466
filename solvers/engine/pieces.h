/* The past of one term, as a tree of pieces of time.
 *
 * Where a polynomial through a piece's Lobatto nodes s_q resolves the kernel, the piece adds
 * sum k(t, s_q) mu_q, with the moments mu_q = integral of l_q(s) g(s). Panels far in the past are
 * merged into ever longer pieces, and a panel is halved on demand where the kernel is not smooth.
 */
#ifndef DE3_ENGINE_PIECES_H
#define DE3_ENGINE_PIECES_H

#include "solvers/engine/solver.h"

/* The integrand on one finished panel. */
typedef struct source {
  span span;
  const basis *nodes;
  const double *values;
  bool closes;
} source;

typedef struct piece {
  span span;
  const source *source;        /* NULL for merged panels */
  double before, share, after; /* the fractions of the source's panel before, in and after it */
  struct piece *halves[2];
  double least_lag, most_lag; /* if it was cut at a corner, its samples keep to their own side */
  double failed_gap;          /* the kernel was not resolved on it from this far away */
  double *data; /* a row of moments for each component; for a general term, the variables */
} piece;

typedef struct history {
  arena *memory;
  basis lobatto;
  basis side;       /* for straddle.h; built when first needed */
  double *analysis; /* two rows, which give the top Legendre coefficients */
  buffer roots;     /* the pieces that cover the past, oldest first */
  size_t root_count;
  buffer scratch, pending;
} history;

/* An empty one. Each function gives NULL or false when memory ran out. */
history *de3i_history(const solver *s, arena *memory);

bool de3i_history_append(const term *t, span where, const basis *nodes, const double *integrand,
                         bool closes);

/* Makes sure that the piece has halves. */
bool de3i_piece_halve(const term *t, piece *whole);

/* Two new pieces, for one node alone: the first has that fraction of the whole. */
bool de3i_piece_cut(const term *t, const piece *whole, double fraction, piece *parts[2]);

/* False for merged panels, and near the ends of a DE3 panel, where only halves are integrated well.
 */
bool de3i_piece_may_be_cut(const piece *whole);

/* False for a piece so short that its place in its panel is lost to rounding. */
bool de3i_piece_divisible(const piece *whole);

#endif
