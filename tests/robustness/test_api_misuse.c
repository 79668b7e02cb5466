/* Options, systems, solutions and typed problems under bad arguments. The front ends, the operator
 * and the inversion have such tests in their own folders. */
#include "tests/robustness/specimens.h"
#include <float.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

FUNCTION(decay, OUT(0) = -X(0))

static de3_system *decay_on(double a, double b) {
  de3_system *system = de3_system_new(1, a, b);
  de3_system_set_unknown(system, 0, 1, NUMBERS(1));
  de3_system_add_variable(system, 0, 0);
  de3_system_set_equations(system, DE3_FORM_EXPLICIT, 0, decay, NULL, NULL);
  return system;
}

/* Frees the system and the options. */
static de3_solution *solved(de3_system *system, de3_options *options) {
  de3_solution *solution = NULL;
  const de3_status status = de3_system_solve(system, options, &solution);
  ck_assert_int_eq(status, de3_solution_status(solution));
  de3_system_free(system);
  de3_options_free(options);
  return solution;
}

#define INVALID(call) ck_assert_int_eq(call, DE3_INVALID_ARGUMENT)

/* The call on the good `system` or `options` returns `status`, and the solve names the mistake. */
#define SPOILS(status, words, call)                                                                \
  do {                                                                                             \
    de3_system *system = decay_on(0, 1);                                                           \
    de3_options *options = de3_options_new();                                                      \
    ck_assert_int_eq(call, status);                                                                \
    assert_failure(solved(system, options), DE3_INVALID_ARGUMENT, words);                          \
  } while (0)

/* A setter refuses a NULL handle, and these arguments on a good one. */
#define REFUSED(words, setter, handle, ...)                                                        \
  INVALID(setter(NULL, __VA_ARGS__));                                                              \
  SPOILS(DE3_INVALID_ARGUMENT, words, setter(handle, __VA_ARGS__))

START_TEST(numbers_out_of_range) {
  const double bad[] = {NAN, -1, -INFINITY, INFINITY};
  for (const double *x = bad; x < bad + COUNT_OF(bad); x++) {
    REFUSED("rtol", de3_options_set_tolerance, options, *x, 1);
    REFUSED("atol", de3_options_set_tolerance, options, 1, *x);
    REFUSED("atol", de3_options_set_atols, options, 1, x);
    REFUSED("panel length", de3_options_set_max_panel_length, options, -fabs(*x));
    REFUSED("feature width", de3_options_set_feature_width, options, *x);
    REFUSED("kernel error", de3_options_set_kernel_error, options, *x);
    REFUSED("grid", de3_options_set_grid, options, *x, 10, 10);
    REFUSED("order", de3_system_set_unknown, system, 0, *x, NUMBERS(1));
    REFUSED("order", de3_system_add_variable, system, 0, *x);
    REFUSED("order", de3_system_add_memory, system, 1,
            &(de3_memory){DE3_KERNEL_POWER, .order = *x});
  }
}
END_TEST

START_TEST(bad_options) {
  REFUSED("not both 0", de3_options_set_tolerance, options, 0, 0);
  REFUSED("atol", de3_options_set_atols, options, 1, NULL);
  REFUSED("atol", de3_options_set_atols, options, SIZE_MAX, NUMBERS(1));
  REFUSED("output times", de3_options_set_output_times, options, 1, NULL);
  REFUSED("output times", de3_options_set_output_times, options, 2, NUMBERS(0, NAN));
  REFUSED("output times", de3_options_set_output_times, options, SIZE_MAX / 8 + 2, NUMBERS(1));
  REFUSED("breaks", de3_options_add_breaks, options, 1, NULL);
  REFUSED("breaks", de3_options_add_breaks, options, 1, NUMBERS(INFINITY));
  REFUSED("breaks", de3_options_add_breaks, options, SIZE_MAX, NUMBERS(1));
  REFUSED("rule", de3_options_set_rule, options, (de3_rule)2);
  REFUSED("panel length", de3_options_set_max_panel_length, options, 0);
  REFUSED("panels", de3_options_set_max_panels, options, 0);
  REFUSED("memory", de3_options_set_max_memory, options, 0);
  REFUSED("grid", de3_options_set_grid, options, 1e-12, INT_MAX, INT_MAX);
  REFUSED("grid", de3_options_set_grid, options, 0.1, 10, INT_MIN);
  REFUSED("grid", de3_options_set_grid, options, 1, 10, 10);
  REFUSED("threads", de3_options_set_threads, options, 0);
  REFUSED("threads", de3_options_set_threads, options, SIZE_MAX);
  SPOILS(DE3_OK, "atols", de3_options_set_atols(options, 2, NUMBERS(1, 1)));
  SPOILS(DE3_OK, "outside", de3_options_set_output_times(options, 2, NUMBERS(2, 0)));
  INVALID(de3_options_set_global_check(NULL, 1));
  INVALID(de3_options_set_dear_calls(NULL, 1));
  INVALID(de3_options_set_progress(NULL, NULL, NULL));
  de3_options_get_tolerance(NULL, NULL, NULL);
  de3_options_free(NULL);
}
END_TEST

START_TEST(a_copy_keeps_the_refusal) {
  de3_options *options = de3_options_new();
  de3_options_set_max_panels(options, 0);
  assert_failure(solved(decay_on(0, 1), de3_options_copy(options)), DE3_INVALID_ARGUMENT, "panels");
  de3_options_free(options);
}
END_TEST

#define BAD_TERM(words, width, ...)                                                                \
  REFUSED(words, de3_system_add_memory, system, width, &(de3_memory){__VA_ARGS__})

START_TEST(bad_systems) {
  REFUSED("index", de3_system_set_unknown, system, 1, 1, NUMBERS(1));
  REFUSED("initial", de3_system_set_unknown, system, 0, 1, NULL);
  REFUSED("initial", de3_system_set_unknown, system, 0, 1.5, NUMBERS(1, INFINITY));
  REFUSED("index", de3_system_add_variable, system, SIZE_MAX, 0);
  REFUSED("given", de3_system_add_memory, system, 1, NULL);
  BAD_TERM("width", 0, .g = decay);
  BAD_TERM("width", SIZE_MAX, .g = decay);
  BAD_TERM("kind", 1, .kind = (de3_kernel_kind)99);
  BAD_TERM("kind", 1, .order = 0.5);
  BAD_TERM("flag", 1, .flags = 4);
  BAD_TERM("pair", 1, .kind = DE3_KERNEL_PAIR);
  BAD_TERM("pair", 1, .kind = DE3_KERNEL_GENERAL);
  BAD_TERM("transform", 1, .kind = DE3_KERNEL_LAPLACE);
  BAD_TERM("abscissa", 1, .kind = DE3_KERNEL_LAPLACE, .transform = ramp_transform, .abscissa = NAN);
  BAD_TERM("Fredholm", 1, .kind = DE3_KERNEL_POWER, .order = 1, .flags = DE3_MEMORY_FREDHOLM);
  REFUSED("form", de3_system_set_equations, system, (de3_form)3, 0, decay, NULL, NULL);
  REFUSED("flag", de3_system_set_equations, system, DE3_FORM_EXPLICIT, 2, decay, NULL, NULL);
  REFUSED("NULL", de3_system_set_equations, system, DE3_FORM_EXPLICIT, 0, NULL, NULL, NULL);
  REFUSED("NULL", de3_system_set_time_name, system, NULL);
  SPOILS(DE3_OK, "higher derivative", de3_system_add_variable(system, 0, 2));
  SPOILS(DE3_OK, "wider", de3_system_add_memory(system, 2, &(de3_memory){0}));
  assert_failure(solved(NULL, NULL), DE3_INVALID_ARGUMENT, "NULL");
  assert_failure(solved(de3_system_new(1, 0, 1), NULL), DE3_INVALID_ARGUMENT, "no equations");
  assert_failure(solved(de3_system_new(0, 0, 1), NULL), DE3_INVALID_ARGUMENT, "unknowns");
  assert_failure(solved(de3_system_new(SIZE_MAX, 0, 1), NULL), DE3_INVALID_ARGUMENT, "unknowns");
  INVALID(de3_system_solve(NULL, NULL, NULL));
}
END_TEST

START_TEST(bad_intervals) {
  const double ends[][2] = {{0, 0},       {1, 0},         {NAN, 1},
                            {0, NAN},     {0, INFINITY},  {-DBL_MAX, DBL_MAX},
                            {0, DBL_MIN}, {-INFINITY, 0}, {1, 1 + DBL_EPSILON}};
  for (size_t k = 0; k < COUNT_OF(ends); k++)
    assert_failure(solved(decay_on(ends[k][0], ends[k][1]), NULL), DE3_INVALID_ARGUMENT,
                   "interval");
}
END_TEST

START_TEST(times_outside_spoil_only_themselves) {
  de3_solution *solution = solved(decay_on(0, 1), NULL);
  const double t[] = {1, -DBL_TRUE_MIN, 0.5, NAN, 0, 1 + DBL_EPSILON, 0.25, INFINITY};
  double y[COUNT_OF(t)], error[COUNT_OF(t)];
  INVALID(de3_solution_eval(solution, COUNT_OF(t), t, y));
  INVALID(de3_solution_eval_error(solution, COUNT_OF(t), t, error));
  for (size_t i = 0; i < COUNT_OF(t); i += 2) {
    assert_close(y[i], exp(-t[i]), 1e-10);
    ck_assert(error[i] < 1e-9 && isnan(y[i + 1]) && isnan(error[i + 1]));
  }
  de3_solution_free(solution);
}
END_TEST

START_TEST(bad_readings_of_a_solution) {
  de3_solution *solution = solved(decay_on(0, 1), NULL);
  double t = 0.5, y[2] = {7, 7};
  de3_status (*const readers[])(const de3_solution *, size_t, const double *,
                                double *) = {de3_solution_eval, de3_solution_eval_error};
  for (size_t k = 0; k < COUNT_OF(readers); k++) {
    INVALID(readers[k](NULL, 1, &t, y));
    INVALID(readers[k](solution, 1, NULL, y));
    INVALID(readers[k](solution, 1, &t, NULL));
    INVALID(readers[k](solution, SIZE_MAX / 8 + 2, &t, y));
    ck_assert_int_eq(readers[k](solution, 0, NULL, NULL), DE3_OK);
  }
  ck_assert_uint_eq(de3_solution_count(solution, (de3_counter)-1), 0);
  ck_assert_uint_ge(de3_solution_mesh(solution, SIZE_MAX, NULL), 2);
  ck_assert_uint_gt(de3_solution_pack(solution, sizeof y, y), sizeof y);
  ck_assert(y[0] == 7 && de3_solution_mesh(solution, 1, y) >= 2 && y[0] == 0 && y[1] == 7);
  de3_solution_free(solution);
}
END_TEST

START_TEST(null_and_failed_solutions_hold_nothing) {
  de3_solution *s = NULL;
  if (_i)
    INVALID(de3_solution_new_failure(DE3_OK, NULL, &s));
  double t = 0;
  ck_assert(de3_solution_status(s) != DE3_OK && *de3_solution_message(s));
  ck_assert(isnan(de3_solution_start(s)) && isnan(de3_solution_end(s)));
  ck_assert(isnan(de3_solution_valid_until(s)) && isnan(de3_solution_error(s)));
  ck_assert(!de3_solution_size(s) && !de3_solution_verified(s));
  ck_assert(!de3_solution_mesh(s, 1, &t) && !de3_solution_breaks(s, 1, &t));
  ck_assert(!de3_solution_count(s, DE3_COUNT_NODES) && !de3_solution_pack(NULL, 1, &t));
  INVALID(de3_solution_eval(s, 1, NUMBERS(0), &t));
  ck_assert(*de3_status_string((de3_status)-1) && *de3_status_string((de3_status)1000));
  de3_solution_free(s);
}
END_TEST

static const char integral[] = "let k = 1; t in [0, 1]; F = int(k*s, s); exact F = k*t^2/2";

static void assert_holds_nothing(de3_problem *p) {
  double y = 0;
  de3_solution *solution = NULL;
  ck_assert(*de3_problem_message(p) && !*de3_problem_class(p) && !*de3_problem_time_name(p));
  ck_assert(isnan(de3_problem_start(p)) && isnan(de3_problem_end(p)));
  ck_assert(!de3_problem_size(p) && !*de3_problem_name(p, 0) && !de3_problem_has_exact(p, 0));
  INVALID(de3_problem_eval_exact(p, 0, 1, NUMBERS(0), &y));
  INVALID(de3_problem_eval_integrand(p, 1, NUMBERS(0.5), NUMBERS(0.5), &y));
  ck_assert_int_ne(de3_problem_solve(p, NULL, &solution), DE3_OK);
  de3_solution_free(solution);
  de3_problem_free(p);
}

static void assert_unread(const char *text, size_t size, size_t count, const de3_parameter *set) {
  de3_problem *problem = NULL;
  const de3_status status = de3_problem_parse(text, size, NULL, count, set, &problem);
  ck_assert(status == DE3_INVALID_ARGUMENT || status == DE3_INVALID_TEXT);
  assert_holds_nothing(problem);
}

START_TEST(bad_typed_problems) {
  const size_t size = strlen(integral);
  assert_holds_nothing(NULL);
  assert_unread(NULL, 0, 0, NULL);
  assert_unread(NULL, 1, 0, NULL);
  assert_unread(integral, SIZE_MAX, 0, NULL);
  assert_unread(integral, size, 1, NULL);
  assert_unread(integral, size, 1, &(de3_parameter){NULL, 1});
  assert_unread(integral, size, 1, &(de3_parameter){"k", NAN});
  assert_unread(integral, size, 1, &(de3_parameter){"absent", 1});
  INVALID(de3_problem_parse(integral, size, NULL, 0, NULL, NULL));

  de3_problem *problem = NULL;
  double t = 0.5, y = 0;
  ck_assert(!de3_problem_parse(integral, size, NULL, 0, NULL, &problem));
  ck_assert(!*de3_problem_name(problem, SIZE_MAX));
  INVALID(de3_problem_eval_exact(problem, 1, 1, &t, &y));
  INVALID(de3_problem_eval_exact(problem, 0, 1, NULL, &y));
  INVALID(de3_problem_eval_exact(problem, 0, 1, &t, NULL));
  INVALID(de3_problem_eval_integrand(problem, 1, &t, NULL, &y));
  INVALID(de3_problem_solve(problem, NULL, NULL));
  de3_problem_free(problem);
}
END_TEST

int main(void) {
  TCase *tcase = new_tcase("misuse");
  const TTest *const tests[] = {numbers_out_of_range,
                                bad_options,
                                a_copy_keeps_the_refusal,
                                bad_systems,
                                bad_intervals,
                                times_outside_spoil_only_themselves,
                                bad_readings_of_a_solution,
                                bad_typed_problems};
  for (size_t k = 0; k < COUNT_OF(tests); k++)
    tcase_add_test(tcase, tests[k]);
  tcase_add_loop_test(tcase, null_and_failed_solutions_hold_nothing, 0, 2);
  return run_tcase("robustness", tcase);
}
