/* The stack of a walk over the past: which piece is still to be tried for which node. */
#ifndef DE3_ENGINE_VISITS_H
#define DE3_ENGINE_VISITS_H

#include "solvers/engine/pieces.h"

enum { VISIT_BATCH = 192 };

typedef struct visit {
  piece *piece;
  size_t node;
  double gap, lead;   /* from the end of the piece to the node, and from its start */
  double parent_tail; /* relative, on the piece that this one is half of */
} visit;

typedef struct walk {
  solver *s;
  const term *t;
  size_t count; /* of pending visits */
  size_t stalls;
  bool sharp; /* the kernel is singular or narrow at lag 0, so near pieces need not be tried */
  double tolerance, mass;
  double mass_seen; /* from the middle node */
} walk;

static inline bool straddles(const visit *v) {
  return v->gap < 0 && v->lead > 0;
}

/* Each adds visits, and is false when memory ran out. */
bool de3i_visit(walk *w, piece *part, size_t node, double parent_tail);
bool de3i_visit_halves(walk *w, const visit *v, double tail);

/* The two sides of a known corner of the kernel, or else the halves. */
bool de3i_visit_parts(walk *w, const visit *v);

/* Takes up to VISIT_BATCH visits that are worth trying off the stack, and divides the others. */
bool de3i_take_visits(walk *w, visit *batch, size_t *count);

#endif
