/* The limits on memory and work hold wherever in a solve they are met. */
#include "tests/robustness/specimens.h"
#include <string.h>

/* Returns whether the limit was high enough. */
static bool solves_within(const specimen *problem, const de3_options *options, size_t bytes,
                          const char *words) {
  de3_solution *solution = NULL;
  const de3_status status = solve_specimen(problem, options, &solution);
  const char *message = de3_solution_message(solution);
  ck_assert_msg(status == DE3_OK || status == DE3_TOLERANCE_NOT_REACHED ||
                    (status == DE3_WORK_LIMIT && strstr(message, words)),
                "%s: %s", problem->name, message);
  ck_assert_double_le(error_where_valid(solution, problem->exact), 10 * SPECIMEN_TOLERANCE);
  ck_assert_uint_le(de3_solution_count(solution, DE3_COUNT_PEAK_BYTES), bytes);
  de3_solution_free(solution);
  return status == DE3_OK;
}

START_TEST(each_limit_on_memory) {
  de3_options *options = options_with(SPECIMEN_TOLERANCE);
  size_t bytes = 1;
  do {
    bytes += 1000 + bytes / 16;
    ck_assert_uint_le(bytes, 20000000);
    de3_options_set_max_memory(options, bytes);
  } while (!solves_within(&specimens[_i], options, bytes, "memory limit"));
  de3_options_free(options);
}
END_TEST

START_TEST(each_limit_on_panels) {
  de3_options *options = options_with(SPECIMEN_TOLERANCE);
  size_t panels = 0;
  do {
    panels += 1 + panels / 8;
    ck_assert_uint_le(panels, 1000);
    de3_options_set_max_panels(options, panels);
  } while (!solves_within(&specimens[_i], options, SIZE_MAX, "work limit"));
  de3_options_free(options);
}
END_TEST

int main(void) {
  TCase *tcase = new_tcase("limits");
  tcase_add_loop_test(tcase, each_limit_on_memory, 0, SPECIMENS);
  tcase_add_loop_test(tcase, each_limit_on_panels, 0, SPECIMENS);
  return run_tcase("robustness", tcase);
}
