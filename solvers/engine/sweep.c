#include "solvers/engine/sweep.h"

static bool record_term(solver *s, const term *t) {
  sweep *record = s->sweep;
  const panel *p = &s->panel;
  size_t added = t->g_width * p->m;
  double *values = reserve_doubles(&s->lasting, &record->values, record->size + added);
  double *weights = reserve_doubles(&s->lasting, &record->weights, record->size + added);
  if (!weights)
    return false;
  row_copy(added, integrand_row(s, t->g_row), values + record->size);
  for (size_t k = 0; k < added; k++)
    weights[record->size++] = p->span.length * p->rule->nodes.weight[k % p->m];
  return true;
}

bool de3i_sweep_record(solver *s, bool unresolved) {
  sweep *record = s->sweep;
  const panel *p = &s->panel;
  swept_panel *panels =
      de3i_buffer_reserve(&s->lasting, &record->panels, record->count + 1, sizeof *panels);
  if (!panels)
    return false;
  panels[record->count++] = (swept_panel){
      {p->span, p->rule->nodes.shape, p->unchecked, false}, &p->rule->nodes, p->closes, unresolved};
  for (const term *t = s->terms; t < s->terms + s->term_count; t++)
    if (is_fredholm(t) && !record_term(s, t))
      return false;
  return true;
}
