#include "solvers/engine/accuracy.h"

#define TIGHTEST 1e-15

static int radau_nodes(const solver *s, double depth) {
  /* Kernels make each panel dear, so their panels are longer; large systems pay for each node. */
  double nodes = s->has_kernel ? 3 + 0.5 * depth : s->n > 4 ? 2.5 + 0.3 * depth : 3 + 0.38 * depth;
  if (s->options->dear_calls) /* but no more than a small matrix holds, if one would do */
    nodes = larger(nodes, s->n <= 12 ? smaller(15, 140.0 / (double)s->n - 1) : s->n <= 40 ? 15 : 0);
  return (int)clamp(nodes, 6, 22);
}

void de3i_set_accuracy(solver *s, double factor) {
  const de3_options *options = s->options;
  accuracy before = s->accuracy;
  accuracy *next = &s->accuracy;
  double nominal = options->rtol > 0 ? options->rtol : options->atol;
  next->rtol = clamp(options->rtol * factor, TIGHTEST, 1e-3 * smaller(factor, 1) + TIGHTEST);
  next->atol_factor = factor;
  next->soft = larger(1e-3 * factor, next->rtol);
  next->depth = -log(clamp(nominal * factor, TIGHTEST, 1e-4));
  /* A first-kind equation differentiates the errors of its quadrature. */
  double share = s->system->form == DE3_FORM_FIRST_KIND ? 1e-5 : 0.1;
  next->quadrature = larger(share * exp(-next->depth), 2 * TIGHTEST);
  next->nudge = options->global_check && s->pass % 2 ? 2 * DBL_EPSILON : 0;
  next->sinc_h = (options->rule == DE3_RULE_DE3 ? 2.5 : 3.1) / (next->depth + 1);
  next->radau_nodes = radau_nodes(s, next->depth);
  if (s->pass == 1)
    return;
  if (next->radau_nodes <= before.radau_nodes)
    next->radau_nodes = before.radau_nodes + (before.radau_nodes < 23 ? 1 : -1);
  next->sinc_h = smaller(next->sinc_h, 0.92 * before.sinc_h);
}

bool de3i_is_tightest(const accuracy *asked) {
  return asked->rtol <= TIGHTEST;
}
