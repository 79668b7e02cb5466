#include "tests/operator/examples.h"
#include <math.h>

static double arcsine_density(double p, double q) {
  return 1 / (M_PI * sqrt(p * q));
}

static double arcsine_law(double p, double q) {
  return 2 / M_PI * atan2(sqrt(p), sqrt(q));
}

static double logarithm(double p, double q) {
  return log(p / q) / (4 * M_LN2);
}

static double logarithm_integral(double p, double q) {
  return (p * log(p) + q * log(q) - 2 * M_LN2) / (4 * M_LN2);
}

static double poles(double p, double q) {
  return 2 / (M_PI * (2 - p * q));
}

static double poles_integral(double p, double q) {
  return 0.5 + 2 / M_PI * atan((p - q) / 2);
}

/* 4 artanh x = 2 log(p / q) */
static double wild_ends(double p, double q) {
  const double angle = 2 * log(p / q), g = cos(angle) + cosh(M_PI);
  return -((p - q) * g + 2 * sin(angle)) / sqrt(g);
}

static double wild_ends_integral(double p, double q) {
  return p * q * sqrt(cos(2 * log(p / q)) + cosh(M_PI));
}

const example paper_examples[4] = {{arcsine_density, arcsine_law},
                                   {logarithm, logarithm_integral},
                                   {poles, poles_integral},
                                   {wild_ends, wild_ends_integral}};

int example_integrand(const de3_times *at, const double *x, double *out, void *user) {
  const example *problem = user;
  for (size_t i = 0; i < at->count; i++)
    out[i] = problem->integrand(at->from_left[i], at->to_right[i]);
  return x ? DE3_CALLBACK_STOP : DE3_CALLBACK_OK;
}

void fill_samples(double *x) {
  for (int i = 0; i < SAMPLE_COUNT; i++)
    x[i] = (i - 999) / 1000.0;
}

double sample_error(const double *values, double (*exact)(double p, double q)) {
  double x[SAMPLE_COUNT], worst = 0;
  fill_samples(x);
  for (size_t i = 0; i < SAMPLE_COUNT; i++) {
    const double error = fabs(values[i] - exact(1 + x[i], 1 - x[i]));
    worst = isnan(error) ? HUGE_VAL : fmax(worst, error);
  }
  return worst;
}

double formula_error(de3_formula formula, const example *problem, int n, double d, double alpha,
                     double beta) {
  double x[SAMPLE_COUNT], values[SAMPLE_COUNT];
  example user = *problem;
  de3_grid grid;
  fill_samples(x);
  ck_assert_int_eq(de3_formula_grid(formula, n, d, alpha, beta, &grid, NULL), DE3_OK);
  ck_assert_int_eq(de3_formula_integrate(formula, &grid, -1, 1, example_integrand, &user,
                                         SAMPLE_COUNT, x, values, NULL),
                   DE3_OK);
  return sample_error(values, problem->integral);
}

de3_operator *new_operator(de3_grid grid, double a, double b) {
  de3_operator *op = NULL;
  const char *message = NULL;
  const de3_status status = de3_operator_new(&grid, a, b, &op, &message);
  ck_assert_msg(status == DE3_OK, "%s", message);
  return op;
}
