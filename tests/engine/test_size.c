/* Large systems take little memory, and long histories little work. Both are counted, not timed. */
#include "tests/support/known.h"

enum { N = 200 };

static double worst_error(const de3_solution *solution, exact_solution exact) {
  ck_assert_msg(de3_solution_status(solution) == DE3_OK, "%s", de3_solution_message(solution));
  double worst = 0, y[N];
  for (int k = 0; k <= 50; k++) {
    const double t = de3_solution_end(solution) * pow(k / 50.0, 3);
    ck_assert(!de3_solution_eval(solution, 1, &t, y));
    for (size_t r = 0; r < de3_solution_size(solution); r++) {
      const double error = fabs(y[r] - exact(t, r)) / (1 + fabs(exact(t, r)));
      worst = isnan(error) ? HUGE_VAL : fmax(worst, error);
    }
  }
  return worst;
}

/* The second difference on N inner points has this eigenvector, and eigenvalues down to -4e3. */
#define DIFFUSION 1e3
#define RATE (4 * DIFFUSION * pow(sin(M_PI / (2 * (N + 1))), 2))
static double mode(size_t r) {
  return sin(M_PI * (double)(r + 1) / (N + 1));
}

FUNCTION(heat, for (size_t r = 0; r < N; r++) OUT(r) = DIFFUSION * ((r ? X(r - 1) : 0) - 2 * X(r) +
                                                                    (r + 1 < N ? X(r + 1) : 0)))

/* Each unknown is also drawn to its share of the sum, which leaves that eigenvector alone. */
static int coupled_heat(const de3_times *at, const double *x, double *out, void *user) {
  const double *shares = user;
  const size_t count = at->count;
  heat(at, x, out, user);
  AT_EACH_POINT(double sum = 0; for (size_t r = 0; r < N; r++) sum += X(r);
                for (size_t r = 0; r < N; r++) OUT(r) += DIFFUSION * (shares[r] * sum - X(r)));
}

EXACT(cooling, exp(-RATE *t) * mode(r))
EXACT(half_order_cooling, exp(RATE *RATE *t) * erfc(RATE * sqrt(t)) * mode(r))

START_TEST(stiff_systems_of_200_equations) {
  const int kind = _i / 2; /* banded, dense, fractional */
  double initial[N], shares[N], orders[N];
  for (size_t r = 0; r < N; r++) {
    initial[r] = mode(r);
    shares[r] = mode(r) * tan(M_PI / (2 * (N + 1)));
    orders[r] = 0.5;
  }
  de3_options *options = options_with(1e-8);
  de3_options_set_rule(options, (de3_rule)(_i % 2));
  de3_solution *solution = NULL;
  if (kind == 2)
    de3_solve_fractional(
        &(de3_fractional){.n = N, .b = 1, .orders = orders, .initial = initial, .f = heat}, options,
        &solution);
  else
    de3_solve_ivp(
        &(de3_ivp){
            .n = N, .b = 1, .initial = initial, .f = kind ? coupled_heat : heat, .user = shares},
        options, &solution);
  assert_close(worst_error(solution, kind == 2 ? half_order_cooling : cooling), 0, 1e-7);

  /* The largest panel has at least the mean number of nodes. */
  const double m = (double)de3_solution_count(solution, DE3_COUNT_NODES) /
                   (double)(de3_solution_mesh(solution, 0, NULL) - 1);
  const double peak = (double)de3_solution_count(solution, DE3_COUNT_PEAK_BYTES);
  ck_assert_double_lt(peak, 100e6);
  ck_assert_double_lt(peak, pow(N * m, 2) * sizeof(double));
  de3_solution_free(solution);
  de3_options_free(options);
}
END_TEST

/* u = 1 - the half integral of u, with its kernel given in three ways. */
FUNCTION(one, OUT(0) = 1)
FUNCTION(negated, OUT(0) = -X(0))
LAG_KERNEL(abel_lag, 1 / sqrt(M_PI * LAG))
PAIR_KERNEL(abel_pair, 1 / sqrt(M_PI * LAG))
EXACT(relaxed, exp(t) * erfc(sqrt(t)))

static const de3_memory terms[] = {{.kind = DE3_KERNEL_POWER, .order = 0.5, .g = negated},
                                   {.kind = DE3_KERNEL_LAG, .lag = abel_lag, .g = negated},
                                   {.kind = DE3_KERNEL_PAIR, .pair = abel_pair, .g = negated}};

static double kernel_points(const de3_memory *term, int panels) {
  const de3_volterra problem = {
      .n = 1, .flags = DE3_LINEAR, .b = panels / 8.0, .f = one, .memory = term};
  de3_options *options = options_with(1e-8);
  de3_options_set_max_panel_length(options, 1 / 8.0);
  de3_solution *solution = NULL;
  de3_solve_volterra(&problem, options, &solution);
  assert_close(worst_error(solution, relaxed), 0, 1e-7);
  const double points = (double)de3_solution_count(solution, DE3_COUNT_KERNEL_POINTS);
  de3_solution_free(solution);
  de3_options_free(options);
  return points;
}

/* From 200 panels to 2000, P log P grows 14 times and the direct sum 100 times. */
START_TEST(history_is_near_linear_in_the_panels) {
  const double few = kernel_points(&terms[_i], 200), many = kernel_points(&terms[_i], 2000);
  ck_assert_double_gt(few, 0);
  ck_assert_double_lt(many, 20 * few);
}
END_TEST

int main(void) {
  TCase *tcase = new_tcase("size");
  tcase_add_loop_test(tcase, stiff_systems_of_200_equations, 0, 6);
  tcase_add_loop_test(tcase, history_is_near_linear_in_the_panels, 0, COUNT_OF(terms));
  return run_tcase("engine", tcase);
}
