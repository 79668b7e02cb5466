/* What every Check program shares:
 *
 *   START_TEST(sums) { assert_close(0.1 + 0.2, 0.3, 1e-15); }
 *   END_TEST
 *   int main(void) { return RUN_TESTS(sums); }
 *
 * Data files are found under the string DE3_SOURCE_DIR. */
#ifndef DE3_TEST_SUPPORT_H
#define DE3_TEST_SUPPORT_H

#include <check.h>
#include <stddef.h>
#include <stdint.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

/* Fails unless |actual - expected| <= tolerance (1 + |expected|). NaN fails. */
#define assert_close(actual, expected, tolerance)                                                  \
  check_close((actual), (expected), (tolerance), #actual, __FILE__, __LINE__)
void check_close(double actual, double expected, double tolerance, const char *expression,
                 const char *file, int line);

/* Each runs tests, with a time limit that allows for sanitizers, and returns main's status.
 * run_tcase serves for loop tests and fixtures. */
#define RUN_TESTS(...) run_tests(__FILE__, (const TTest *const[]){__VA_ARGS__, NULL})
int run_tests(const char *name, const TTest *const *tests);
int run_tcase(const char *name, TCase *tcase);

/* A case with that time limit, to be filled and given to run_tcase. */
TCase *new_tcase(const char *name);

/* The next number in [low, high) of the sequence that *seed stands for, alike on all platforms. */
double random_uniform(uint64_t *seed, double low, double high);

#endif
