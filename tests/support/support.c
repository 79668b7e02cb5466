#include "tests/support/support.h"

#include <math.h>
#include <stdlib.h>

enum { TIME_LIMIT_SECONDS = 300 };

void check_close(double actual, double expected, double tolerance, const char *expression,
                 const char *file, int line) {
  double error = actual == expected ? 0 : fabs(actual - expected) / (1 + fabs(expected));
  ck_assert_msg(error <= tolerance, "%s:%d: %s is %.17g, not %.17g: error %.3g, above %.3g", file,
                line, expression, actual, expected, error, tolerance);
}

TCase *new_tcase(const char *name) {
  TCase *tcase = tcase_create(name);
  tcase_set_timeout(tcase, TIME_LIMIT_SECONDS);
  return tcase;
}

int run_tcase(const char *name, TCase *tcase) {
  Suite *suite = suite_create(name);
  suite_add_tcase(suite, tcase);
  SRunner *runner = srunner_create(suite);
  srunner_run_all(runner, CK_ENV);
  int failed = srunner_ntests_failed(runner);
  srunner_free(runner);
  return failed == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}

int run_tests(const char *name, const TTest *const *tests) {
  TCase *tcase = new_tcase("all");
  for (; *tests; tests++)
    tcase_add_test(tcase, *tests);
  return run_tcase(name, tcase);
}

/* The top 53 bits of a 64-bit linear congruential generator, with Knuth's MMIX constants. */
double random_uniform(uint64_t *seed, double low, double high) {
  *seed = *seed * 6364136223846793005U + 1442695040888963407U;
  return low + (high - low) * ldexp((double)(*seed >> 11), -53);
}
