#include "solvers/engine/watch.h"

watch_list *de3i_watches(solver *s) {
  size_t count = s->n + s->integrand_rows;
  watch_list *list = de3i_arena_take(&s->passing, 1, sizeof *list + count * sizeof(watch));
  if (!list)
    return NULL;
  list->count = count;
  watch *next = list->at;
  for (size_t i = 0; i < s->n; i++)
    *next++ = (watch){WATCH_VALUE, s->output_rows[i], s->output_rows[i], .edge = NAN};
  for (const term *t = s->terms; t < s->terms + s->term_count; t++)
    for (size_t r = 0; r < t->g_width; r++)
      *next++ = (watch){is_plain(t) ? WATCH_RATE : WATCH_SOURCE, t->g_row + r,
                        t->row + (is_general(t) ? 0 : r), .edge = NAN};
  return list;
}

const double *de3i_watched(const solver *s, const watch *w) {
  return w->kind == WATCH_VALUE ? value_row(s, w->row) : integrand_row(s, w->row);
}

void de3i_watches_update(solver *s) {
  const panel *p = &s->panel;
  const basis *nodes = &p->rule->nodes;
  for (watch *w = s->watches->at; w < s->watches->at + s->watches->count; w++) {
    const double *values = de3i_watched(s, w);
    /* The last nodes of a DE3 panel pin down its unknowns, but not their derivatives. */
    bool known = !p->closes && (w->kind == WATCH_VALUE || !is_sinc(nodes));
    w->edge = known ? values[p->m - 1] : NAN;
    if (w->kind == WATCH_SOURCE)
      w->mass += p->span.length * fabs(row_dot(p->m, nodes->weight, values));
    if (!w->flat && w->roughness > 0)
      w->soft_failures = 0;
    if (!w->flat || w->roughness < w->noise / 30)
      w->noise /= 2;
    else if (is_sinc(nodes))
      w->noise *= 0.9;
  }
}

bool de3i_watches_hold_noise(const solver *s) {
  for (const watch *w = s->watches->at; w < s->watches->at + s->n; w++)
    if (w->noise > hard_tolerance(s, w->row, w->size))
      return true;
  return false;
}
