#include "solvers/engine/memory/kernel_term.h"

#include <de3/laplace.h>

outcome de3i_kernel_term_prepare(term *t, const sorted_list *bounds) {
  kernel *k = &((kernel_term *)t->state)->kernel;
  if (de3i_kernel_init(k, t) != FINE || de3i_kernel_scan(k, bounds, &t->smooth) != FINE)
    return FATAL;
  t->features = k->features;
  t->reads_times = k->reads_times;
  t->exponent = k->given.kind == DE3_KERNEL_POWER ? k->given.order : 1;
  return FINE;
}

void de3i_kernel_term_release(term *t) {
  de3_inverse_free(((kernel_term *)t->state)->kernel.inverse);
}

outcome de3i_kernel_term_begin(term *t, arena *memory) {
  kernel_term *own = t->state;
  own->local = de3i_local_rule(&own->kernel, memory);
  own->panels_since_limit = 0;
  return de3i_tree_init(&own->tree, &own->kernel, t->is->g_width, memory) ? FINE : FATAL;
}

outcome de3i_kernel_term_settle(term *t, const collocation *at, bool *again) {
  kernel_term *own = t->state;
  outcome result = de3i_local_rule_judge(&own->local, at, again);
  if (result == UNRESOLVED) {
    t->longest = at->span.length / 2;
    own->panels_since_limit = 0;
  }
  return result;
}

outcome de3i_kernel_term_set_base(term *t, const collocation *at) {
  kernel_term *own = t->state;
  local_rule *local = &own->local;
  walk w = {&own->kernel,
            &own->tree,
            at,
            t->is->width,
            t->base,
            .sharp = local->signs.sharp || local->level > 0,
            .mass = larger(local->mass, local->signs.mass),
            .mass_seen = local->signs.mass,
            .tolerance = quadrature_tolerance(&own->kernel)};
  row_fill(w.width * at->m, 0, t->base);
  outcome result = de3i_walk(&w);
  if (result == FINE && own->tree.root_count)
    local->mass = w.mass_seen;
  double factor = kernel_factor(&own->kernel);
  for (size_t r = 0; r < w.width; r++)
    for (size_t i = r * at->m; i < (r + 1) * at->m; i++)
      t->base[i] = t->constants[r].hi + factor * t->base[i];
  return result;
}

outcome de3i_kernel_term_commit(term *t, const collocation *at) {
  /* A limit on the length is lifted slowly for a few panels, and then as fast as panels grow. */
  const double slowly = 1.1, quickly = 2.5, few = 4;
  kernel_term *own = t->state;
  t->longest *= ++own->panels_since_limit > few ? quickly : slowly;
  bool last = at->ends && at->span.right == t->context->plan->system->b;
  return last || de3i_tree_append(&own->tree, at, t->integrand, !own->kernel.general) ? FINE
                                                                                      : FATAL;
}
