#include "solvers/engine/predictor.h"

#include "solvers/engine/panel.h"
#include "src/simd.h"

#include <cblas.h>

predictor *de3i_predictor(solver *s) {
  predictor *p = de3i_arena_take(&s->passing, 1, sizeof *p);
  double *coefficients =
      de3i_arena_zeros(&s->passing, 2 * s->n * MAX_POLYNOMIAL_NODES, sizeof(double));
  if (!coefficients)
    return NULL;
  *p = (predictor){coefficients, coefficients + s->n * MAX_POLYNOMIAL_NODES, 1, 1};
  return p;
}

void de3i_predictor_update(solver *s) {
  predictor *p = s->predictor;
  const panel_rule *rule = s->panel.rule;
  size_t m = s->panel.m;
  p->length = s->panel.span.length;
  if (!is_sinc(&rule->nodes)) {
    p->degrees = m;
    row_copy(s->n * m, s->panel.values, p->values);
    cblas_dgemm(CblasColMajor, CblasTrans, CblasNoTrans, (int)m, (int)s->n, (int)m, 1,
                rule->analysis, (int)m, s->panel.values, (int)m, 0, p->coefficients, (int)m);
    return;
  }
  /* The very last nodes of a DE3 panel weigh nothing, so a stiff equation leaves w loose there. */
  size_t node = de3i_count_below(m - 1, rule->nodes.x, 0.99);
  p->degrees = 1;
  for (size_t i = 0; i < s->n; i++)
    p->coefficients[i] = value_row(s, i)[node];
}

/* Outside its panel the series is asymptotic: it stops before its smallest pair of terms. */
static size_t terms_to_keep(size_t degrees, const double *c, const double *growth, size_t stride,
                            double *error) {
  size_t best = 1;
  double least = INFINITY;
  for (size_t k = 1; k + 1 < degrees; k++) {
    double left_out = fabs(c[k]) * growth[k * stride] + fabs(c[k + 1]) * growth[(k + 1) * stride];
    if (left_out < least) {
      least = left_out;
      best = k;
    }
  }
  *error = least;
  return best;
}

/* A power of t on panels that grow geometrically, or an exponential on equal ones, repeats its last
 * panel to scale. That is tried for a w that decays steadily, which polynomials follow badly. */
static bool repeat_to_scale(const solver *s, size_t unknown) {
  size_t m = s->panel.m;
  const double *last = s->predictor->values + unknown * m;
  double fall = last[m - 1] / last[0];
  double half_fall = last[m / 2] / last[0];
  if (!(fall > 0 && fall < half_fall && half_fall < 1))
    return false;
  double start = row_dot(m, s->panel.rule->analysis + m * m, last);
  for (size_t j = 0; j < m; j++)
    value_row(s, unknown)[j] = last[j] * (last[m - 1] / start);
  return start / last[0] >= 1;
}

DE3_CLONES static void extrapolate(const solver *s) {
  const predictor *p = s->predictor;
  size_t m = s->panel.m;
  double x[MAX_POLYNOMIAL_NODES] = {0};
  double table[MAX_POLYNOMIAL_NODES * MAX_POLYNOMIAL_NODES];
  double stretch = smaller(s->panel.span.length / p->length, 1e3);
  for (size_t j = 0; j < m; j++)
    x[j] = 1 + stretch * s->panel.rule->nodes.x[j];
  de3i_legendre_table(p->degrees, m, x, table);
  for (size_t i = 0; i < s->n; i++) {
    const double *c = p->coefficients + i * p->degrees;
    double error = 0;
    size_t kept = terms_to_keep(p->degrees, c, table + m - 1, m, &error);
    if (error > 0.5 * fabs(s->facts[i].edge) && p->degrees == m && repeat_to_scale(s, i))
      continue;
    double *restrict w = value_row(s, i);
    row_fill(m, kept > 1 ? c[0] : s->facts[i].edge, w);
    for (size_t k = 1; k < kept; k++)
      for (size_t j = 0; j < m; j++)
        w[j] += c[k] * table[k * m + j];
  }
}

/* An unknown that equals a forcing plus integrals starts as the forcing plus their past. Zero would
 * be outside the domain of many integrands. */
static outcome guess_from_forcing(solver *s) {
  panel *p = &s->panel;
  de3i_update_variables(s);
  outcome result = de3i_update_forcing(s);
  for (size_t i = 0; i < s->n && result == FINE; i++)
    if (s->output_rows[i] == i)
      row_copy(p->m, p->residual + i * p->m, value_row(s, i));
  return result == FATAL ? FATAL : FINE;
}

static bool has_order_zero(const solver *s) {
  for (size_t i = 0; i < s->n; i++)
    if (s->output_rows[i] == i)
      return true;
  return false;
}

outcome de3i_predict(solver *s) {
  const predictor *p = s->predictor;
  const panel *here = &s->panel;
  if (!here->opens && p->degrees > 1 && !is_sinc(&here->rule->nodes)) {
    extrapolate(s);
    return FINE;
  }
  for (size_t i = 0; i < s->n; i++) {
    double guess = p->degrees > 1 ? s->facts[i].edge : p->coefficients[i];
    row_fill(here->m, here->opens && s->output_rows[i] != i ? 0 : guess, value_row(s, i));
  }
  bool nonlinear_second_kind = s->system->form == DE3_FORM_EXPLICIT &&
                               !(s->system->flags & DE3_LINEAR) && s->system->variable_count &&
                               has_order_zero(s);
  return here->opens && nonlinear_second_kind ? guess_from_forcing(s) : FINE;
}
