/* What the solvers promise their callbacks, and what callbacks and options can ask of them. */
#include "tests/support/known.h"
#include <stdbool.h>
#include <stdlib.h>

FUNCTION(one, OUT(0) = 1)
FUNCTION(spring, OUT(0) = -X(0))
EXACT(cosine, cos(t))
static const known_problem waves = {
    "waves", 1e-10, cosine,
    IVP(.n = 1, .order = 2, .flags = DE3_LINEAR, .b = 200, .f = spring, .initial = NUMBERS(1, 0))};

static size_t count_of(const de3_solution *solution, de3_counter counter) {
  return de3_solution_count(solution, counter);
}

static bool times_are_sound(const de3_times *at) {
  bool sound = at->count > 0;
  for (size_t i = 0; i < at->count; i++)
    sound = sound && T > at->left && T < at->right && FROM_LEFT > 0 && TO_RIGHT > 0 &&
            fabs(at->left + FROM_LEFT - T) < 1e-13 && fabs(at->right - TO_RIGHT - T) < 1e-13;
  return sound && (at->left == 5 || at->left == 6.5) && (at->right == 6.5 || at->right == 35);
}

FUNCTION(checked_one, ck_assert(i > 0 || (times_are_sound(at) && !x)); OUT(0) = 1)

static int checked_kernel(const de3_times *at, const de3_times *s, const double *lag,
                          const double *x, double *out, void *user) {
  bool sound = times_are_sound(at) && times_are_sound(s) && at->count == s->count && !x && user;
  for (size_t i = 0; i < at->count; i++) {
    sound = sound && LAG > 0 && S <= T && fabs(T - S - LAG) < 1e-13;
    out[i] = -LAG;
  }
  return sound ? DE3_CALLBACK_OK : DE3_CALLBACK_STOP;
}

EXACT(late_cosine, cos(t - 5))

START_TEST(points_stay_inside_and_before_the_diagonal) {
  int marker = 0;
  const known_problem problem = {"checked", 1e-10, late_cosine, .declared_break = NUMBERS(6.5),
                                 LINEAR_VOLTERRA(.a = 5, .b = 35, .f = checked_one, .user = &marker,
                                                 PAIR_TERM(.pair = checked_kernel))};
  assert_solves(&problem, (de3_rule)_i);
}
END_TEST

/* y' = -50 y, which refuses the first PARAMETER(0) batches that span more than 0.05. */
static int reluctant(const de3_times *at, const double *x, double *out, void *user) {
  double *refusals = user;
  if (*refusals > 0 && fabs(at->t[at->count - 1] - at->t[0]) > 0.05) {
    *refusals -= 1;
    return DE3_CALLBACK_RETRY;
  }
  const size_t count = at->count;
  AT_EACH_POINT(OUT(0) = -50 * X(0));
}
EXACT(reluctant_exact, exp(-50 * t))

START_TEST(retry_shortens_the_panel) {
  double refusals = 3;
  const known_problem problem = {
      "retry", 1e-10, reluctant_exact,
      IVP(.n = 1, .b = 1, .f = reluctant, .initial = NUMBERS(1), .user = &refusals)};
  assert_solves(&problem, DE3_RULE_AUTO);
  ck_assert_double_lt(refusals, 3);
}
END_TEST

/* y'' = -y up to t = 100. Past it, the result PARAMETER(0) and the value PARAMETER(1). */
FUNCTION(faulty, if (T > 100 && PARAMETER(0) != 0) return (int)PARAMETER(0);
         OUT(0) = T > 100 ? PARAMETER(1) : -X(0))

START_TEST(failures_keep_the_solved_part) {
  struct {
    double behaviour[2];
    de3_status status;
  } rows[] = {{{DE3_CALLBACK_STOP, 0}, DE3_CALLBACK_FAILED},
              {{DE3_CALLBACK_RETRY, 0}, DE3_CALLBACK_FAILED},
              {{DE3_CALLBACK_OK, NAN}, DE3_NOT_FINITE}};
  de3_ivp ivp = *waves.ivp;
  ivp.f = faulty;
  ivp.user = rows[_i].behaviour;
  de3_options *options = de3_options_new();
  de3_options_set_max_panel_length(options, 10);
  de3_solution *solution = solve_known(&(known_problem){.ivp = &ivp}, options);
  const double end = de3_solution_end(solution);
  ck_assert_msg(end >= 90 && end <= 100 + 1e-9, "it ends at %g", end);
  assert_close(true_error(solution, cosine, 0, end), 0, 1e-7);
  assert_failure(solution, rows[_i].status, "t = ");
}
END_TEST

static int cancel_after_50(double t, int pass, void *user) {
  double *reached = user;
  ck_assert(pass == 1 && t >= *reached);
  *reached = t;
  return t > 50;
}

START_TEST(progress_can_cancel) {
  double reached = 0;
  de3_options *options = de3_options_new();
  de3_options_set_progress(options, cancel_after_50, &reached);
  de3_solution *solution = solve_known(&waves, options);
  ck_assert(reached > 50 && reached < 200 && de3_solution_end(solution) == reached);
  assert_close(true_error(solution, cosine, 0, reached), 0, 1e-7);
  assert_failure(solution, DE3_CANCELLED, "t = ");
}
END_TEST

START_TEST(work_limit) {
  de3_options *options = de3_options_new();
  de3_options_set_max_panel_length(options, 1);
  de3_options_set_max_panels(options, 20);
  de3_solution *solution = solve_known(&waves, options);
  ck_assert_double_le(de3_solution_end(solution), 20);
  assert_failure(solution, DE3_WORK_LIMIT, "limit");
}
END_TEST

/* Two stiff nonlinear equations with memory, made to have the solution (cos t, sin t). */
FUNCTION(drive, OUT(0) = -X(1) - 1e4 * (X(0) * X(0) + X(1) * X(1) - 1) * X(0) - sin(T) * sin(T) / 2;
         OUT(1) = X(0) - 1e4 * (X(1) - sin(T)) - sin(T))
FUNCTION(drive_jacobian, OUT(0) = -1e4 * (3 * X(0) * X(0) + X(1) * X(1) - 1);
         OUT(1) = -1 - 2e4 * X(0) * X(1); OUT(2) = 1; OUT(3) = -1e4; ((int *)user)[0] = 1)
FUNCTION(stored, OUT(0) = X(0) * X(1); OUT(1) = X(0))
FUNCTION(stored_jacobian, OUT(0) = X(1); OUT(1) = X(0); OUT(4) = 1; ((int *)user)[1] = 1)
EXACT(circle, r == 0 ? cos(t) : sin(t))

START_TEST(jacobians_are_optional_and_used) {
  int called[2] = {0, 0};
  const known_problem problem = {
      "Jacobians", 1e-10, circle,
      VIDE(.n = 2, .b = 1, .f = drive, .jacobian = _i % 2 ? drive_jacobian : NULL,
           .initial = NUMBERS(1, 0), .user = called,
           TERM(.g = stored, .g_jacobian = _i / 2 ? stored_jacobian : NULL))};
  assert_solves(&problem, DE3_RULE_AUTO);
  ck_assert(called[0] == _i % 2 && called[1] == _i / 2);
}
END_TEST

FUNCTION(pulse, OUT(0) = exp(-pow((T - 37.3) / 0.1, 2)))
EXACT(pulse_exact, 0.1 * tgamma(1.5) * erfc((37.3 - t) / 0.1))

START_TEST(a_pulse_is_not_stepped_over) {
  const known_problem problem = {"pulse", 1e-11, pulse_exact,
                                 IVP(.n = 1, .b = 100, .f = pulse, .initial = NUMBERS(0))};
  de3_options *options = options_with(problem.tolerance);
  ck_assert(!(_i ? de3_options_set_feature_width(options, 0.1)
                 : de3_options_set_max_panel_length(options, 0.5)));
  de3_solution *solution = solve_known(&problem, options);
  assert_solved(&problem, solution);
  double mesh[1000];
  const size_t ends = de3_solution_mesh(solution, COUNT_OF(mesh), mesh);
  ck_assert(ends <= COUNT_OF(mesh) && mesh[0] == 0 && mesh[ends - 1] == 100);
  for (size_t k = 1; k < ends; k++)
    ck_assert(mesh[k] > mesh[k - 1] && (_i || mesh[k] - mesh[k - 1] <= 0.5 + 1e-13));
  de3_solution_free(solution);
}
END_TEST

FUNCTION(jump, OUT(0) = (T >= M_E) - X(0))

START_TEST(a_jump_is_located) {
  const known_problem problem = {IVP(.n = 1, .b = 5, .f = jump, .initial = NUMBERS(1))};
  de3_solution *solution = solve_known(&problem, NULL);
  double place = NAN;
  ck_assert_uint_eq(de3_solution_breaks(solution, 1, &place), 1);
  assert_close(place, M_E, 1e-10);
  assert_close(value_at(solution, 5, 0), exp(-5) - expm1(M_E - 5), 1e-10);
  de3_solution_free(solution);
}
END_TEST

LAG_KERNEL(counted, *(size_t *)user += 1, -1 / sqrt(M_PI * LAG))
EXACT(relaxation_exact, scaled_erfc(sqrt(t)))

START_TEST(counters_of_linear_problems) {
  size_t kernel_points = 0;
  const known_problem relaxation = {
      "relaxation", 1e-10, relaxation_exact,
      LINEAR_VOLTERRA(.b = 50, .f = one, LAG_TERM(.lag = counted, .user = &kernel_points))};
  de3_solution *solution = solve_known(_i ? &relaxation : &waves, NULL);
  const size_t panels =
      count_of(solution, DE3_COUNT_DE3_PANELS) + count_of(solution, DE3_COUNT_RADAU_PANELS);
  ck_assert_uint_eq(de3_solution_mesh(solution, 0, NULL), panels + 1);
  ck_assert_uint_ge(count_of(solution, DE3_COUNT_PANELS_TRIED), panels);
  ck_assert_uint_le(count_of(solution, DE3_COUNT_FACTORISATIONS),
                    count_of(solution, DE3_COUNT_PANELS_TRIED));
  ck_assert_uint_ge(count_of(solution, DE3_COUNT_PASSES), 2);
  ck_assert_uint_ge(count_of(solution, DE3_COUNT_FUNCTION_POINTS),
                    count_of(solution, DE3_COUNT_NODES));
  const size_t noise_probe = _i ? 54 : 0; /* the front end's own look at the kernel */
  ck_assert_uint_eq(count_of(solution, DE3_COUNT_KERNEL_POINTS) + noise_probe, kernel_points);
  de3_solution_free(solution);
}
END_TEST

START_TEST(local_control_is_unverified) {
  de3_options *options = de3_options_new();
  de3_options_set_global_check(options, 0);
  de3_solution *solution = solve_known(&waves, options);
  ck_assert(de3_solution_status(solution) == DE3_OK && !de3_solution_verified(solution));
  ck_assert_uint_eq(count_of(solution, DE3_COUNT_PASSES), 1);
  assert_close(true_error(solution, cosine, 0, 200), 0, 1e-7);
  de3_solution_free(solution);
}
END_TEST

/* On a fixed grid the solve is the paper's: with no unknown on the right, formula DE3 itself. */
FUNCTION(bump, OUT(0) = 1 / (1 + 4 * T * T))

START_TEST(a_fixed_grid_is_the_formula) {
  de3_grid grid;
  double t = 0.3, expected = NAN;
  ck_assert(!de3_formula_grid(DE3_FORMULA_DE3, 15, 0.5, 1, 1, &grid, NULL));
  ck_assert(
      !de3_formula_integrate(DE3_FORMULA_DE3, &grid, 0, 2, bump, NULL, 1, &t, &expected, NULL));
  de3_options *options = options_with(1e-13);
  de3_options_set_grid(options, grid.h, grid.left, grid.right);
  de3_solution *solution =
      solve_known(&(known_problem){IVP(.n = 1, .b = 2, .f = bump, .initial = NUMBERS(0))}, options);
  ck_assert_uint_eq(count_of(solution, DE3_COUNT_NODES), 31);
  assert_close(value_at(solution, t, 0), expected, 1e-13);
  assert_failure(solution, DE3_TOLERANCE_NOT_REACHED, "");
}
END_TEST

START_TEST(a_packed_solution_comes_back_the_same) {
  de3_solution *solution = solve_known(&waves, NULL), *copy = NULL;
  const size_t size = de3_solution_pack(solution, 0, NULL);
  void *bytes = malloc(size);
  ck_assert_uint_eq(de3_solution_pack(solution, size, bytes), size);
  ck_assert_int_ne(de3_solution_unpack(size - 1, bytes, &copy), DE3_OK);
  de3_solution_free(copy);
  ck_assert_int_eq(de3_solution_unpack(size, bytes, &copy), DE3_OK);
  free(bytes);
  assert_solved(&waves, copy);
  for (int t = 0; t <= 200; t += 8)
    ck_assert(value_at(copy, t, 0) == value_at(solution, t, 0));
  ck_assert(de3_solution_error(copy) == de3_solution_error(solution));
  ck_assert_str_eq(de3_solution_message(copy), de3_solution_message(solution));
  de3_solution_free(copy);
  de3_solution_free(solution);
}
END_TEST

int main(void) {
  TCase *tcase = new_tcase("callbacks");
  tcase_add_loop_test(tcase, points_stay_inside_and_before_the_diagonal, 0, 2);
  tcase_add_test(tcase, retry_shortens_the_panel);
  tcase_add_loop_test(tcase, failures_keep_the_solved_part, 0, 3);
  tcase_add_test(tcase, progress_can_cancel);
  tcase_add_test(tcase, work_limit);
  tcase_add_loop_test(tcase, jacobians_are_optional_and_used, 0, 4);
  tcase_add_loop_test(tcase, a_pulse_is_not_stepped_over, 0, 2);
  tcase_add_test(tcase, a_jump_is_located);
  tcase_add_loop_test(tcase, counters_of_linear_problems, 0, 2);
  tcase_add_test(tcase, local_control_is_unverified);
  tcase_add_test(tcase, a_fixed_grid_is_the_formula);
  tcase_add_test(tcase, a_packed_solution_comes_back_the_same);
  return run_tcase("solvers", tcase);
}
