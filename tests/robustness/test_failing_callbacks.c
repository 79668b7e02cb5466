/* Every call of every kind of callback fails in turn, in each way that it can. */
#include "tests/robustness/specimens.h"

/* Returns the status. Whatever that is, the solution is right as far as it claims to be. */
static de3_status solve_under(const specimen *problem, const de3_options *options, sabotage plan) {
  de3_solution *solution = NULL;
  planned = plan;
  const de3_status status = problem->solve(options, &solution);
  const double error = error_where_valid(solution, problem->exact);
  ck_assert_msg(status == de3_solution_status(solution) && error <= 10 * SPECIMEN_TOLERANCE &&
                    (status != DE3_OK || de3_solution_valid_until(solution) >= 1),
                "%s, with code %d and value %g at calls %zu to %zu: error %.3g up to %g; %s",
                problem->name, plan.code, plan.value, plan.first, plan.last, error,
                de3_solution_valid_until(solution), de3_solution_message(solution));
  de3_solution_free(solution);
  return status;
}

static size_t calls_of(const specimen *problem, const de3_options *options) {
  ck_assert_int_eq(solve_under(problem, options, (sabotage){0}), DE3_OK);
  ck_assert_uint_gt(planned.calls, 0);
  return planned.calls;
}

START_TEST(a_stop_is_the_last_call) {
  de3_options *options = options_with(SPECIMEN_TOLERANCE);
  const specimen *problem = &specimens[_i];
  for (size_t k = calls_of(problem, options); k > 0; k--) {
    const de3_status status = solve_under(problem, options, (sabotage){k, k, .code = -7});
    ck_assert_msg(status == DE3_CALLBACK_FAILED && planned.calls == k,
                  "%s, stopped at call %zu: %s after %zu calls", problem->name, k,
                  de3_status_string(status), planned.calls);
  }
  de3_options_free(options);
}
END_TEST

START_TEST(one_bad_call_never_gives_a_wrong_number) {
  de3_options *options = options_with(SPECIMEN_TOLERANCE);
  const specimen *problem = &specimens[_i];
  for (size_t k = calls_of(problem, options); k > 0; k--) {
    solve_under(problem, options, (sabotage){k, k, .code = DE3_CALLBACK_RETRY});
    solve_under(problem, options, (sabotage){k, k, .value = k % 2 ? NAN : INFINITY});
  }
  de3_options_free(options);
}
END_TEST

START_TEST(lasting_retries_end_the_solve) {
  de3_options *options = options_with(SPECIMEN_TOLERANCE);
  const specimen *problem = &specimens[_i];
  const size_t calls = calls_of(problem, options);
  for (size_t k = 1; k <= calls / 2; k += 1 + k / 4) {
    const de3_status status = solve_under(problem, options, (sabotage){k, SIZE_MAX, .code = 3});
    /* A transform's retry counts as an overflow. */
    ck_assert_msg(status == DE3_CALLBACK_FAILED || status == DE3_INVERSION_FAILED,
                  "%s, with retries from call %zu: %s", problem->name, k,
                  de3_status_string(status));
  }
  de3_options_free(options);
}
END_TEST

static int count_down(double t, int pass, void *user) {
  (void)t, (void)pass;
  return --*(long *)user == 0;
}

START_TEST(each_report_of_progress_can_cancel) {
  de3_options *options = options_with(SPECIMEN_TOLERANCE);
  long left = 0;
  de3_options_set_progress(options, count_down, &left);
  calls_of(&specimens[_i], options);
  for (long k = -left; k > 0; k--) {
    left = k;
    const de3_status status = solve_under(&specimens[_i], options, (sabotage){0});
    ck_assert_msg(status == DE3_CANCELLED && left == 0, "%s, cancelled at report %ld: %s, %ld more",
                  specimens[_i].name, k, de3_status_string(status), -left);
  }
  de3_options_free(options);
}
END_TEST

int main(void) {
  TCase *tcase = new_tcase("callbacks");
  tcase_add_loop_test(tcase, a_stop_is_the_last_call, 0, CALLBACK_SPECIMENS);
  tcase_add_loop_test(tcase, one_bad_call_never_gives_a_wrong_number, 0, CALLBACK_SPECIMENS);
  tcase_add_loop_test(tcase, lasting_retries_end_the_solve, 0, CALLBACK_SPECIMENS);
  tcase_add_loop_test(tcase, each_report_of_progress_can_cancel, 0, CALLBACK_SPECIMENS);
  return run_tcase("robustness", tcase);
}
