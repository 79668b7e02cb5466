/* The errors of the six formulas on the paper's four examples. paper-errors.csv was computed from
 * the definitions by an independent program. */
#include "tests/operator/examples.h"
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static de3_formula formula_named(const char *name) {
  de3_formula formula = DE3_FORMULA_SE1;
  while (formula < DE3_FORMULA_DE3 && strncmp(name, de3_formula_name(formula), 3) != 0)
    formula++;
  return formula;
}

/* example,formula,alpha,d,n,max_error */
static void check_row(const char *line) {
  char *next = NULL;
  const long number = strtol(line, &next, 10);
  const de3_formula formula = formula_named(next + 1);
  const double alpha = strtod(next + strlen(",SE1,"), &next), d = strtod(next + 1, &next);
  const int n = (int)strtol(next + 1, &next, 10);
  const double expected = strtod(next + 1, NULL);
  ck_assert(number >= 1 && number <= 4);
  const double error = formula_error(formula, &paper_examples[number - 1], n, d, alpha, alpha);
  ck_assert_msg(fabs(error - expected) <= fmax(0.01 * expected, 1e-14), "%g for %s", error, line);
}

START_TEST(all_rows) {
  FILE *file = fopen(DE3_SOURCE_DIR "/tests/operator/paper-errors.csv", "r");
  ck_assert_ptr_nonnull(file);
  char line[200];
  int rows = 0;
  ck_assert_ptr_nonnull(fgets(line, sizeof line, file));
  for (; fgets(line, sizeof line, file); rows++)
    check_row(line);
  fclose(file);
  ck_assert_int_eq(rows, 192);
}
END_TEST

/* Each grid is worked out by hand from the rules. */
START_TEST(grids_of_the_theorems) {
  const double de = log(2 * 1.5 * 20 / 0.25) / 20, se = sqrt(M_PI * 1.5 / (0.25 * 20));
  const struct {
    de3_formula formula;
    double alpha, beta;
    de3_grid grid;
  } rows[] = {{DE3_FORMULA_DE3, 0.25, 1, {DE3_MAP_DE, de, 20, 15}},
              {DE3_FORMULA_DE3, 3, 0.25, {DE3_MAP_DE, de, 15, 20}},
              {DE3_FORMULA_DE1, 3, 0.25, {DE3_MAP_DE, de, 11, 20}},
              {DE3_FORMULA_DE2, 0.25, 1, {DE3_MAP_DE, de, 20, 20}},
              {DE3_FORMULA_SE3, 0.25, 0.75, {DE3_MAP_TANH, se, 20, 7}},
              {DE3_FORMULA_SE1, 2, 0.25, {DE3_MAP_TANH, se, 3, 20}},
              {DE3_FORMULA_SE2, 1, 0.25, {DE3_MAP_TANH, se, 20, 20}}};
  for (size_t r = 0; r < COUNT_OF(rows); r++) {
    de3_grid grid;
    ck_assert(
        !de3_formula_grid(rows[r].formula, 20, 1.5, rows[r].alpha, rows[r].beta, &grid, NULL));
    ck_assert_int_eq(grid.map, rows[r].grid.map);
    assert_close(grid.h, rows[r].grid.h, 1e-15);
    ck_assert_int_eq(grid.left, rows[r].grid.left);
    ck_assert_int_eq(grid.right, rows[r].grid.right);
  }
}
END_TEST

/* Here the outer nodes are nearer the ends than the smallest double. */
START_TEST(large_n_stays_at_rounding) {
  for (de3_formula formula = DE3_FORMULA_DE1; formula <= DE3_FORMULA_DE3; formula++)
    assert_close(formula_error(formula, &paper_examples[0], 150, 1.57, 0.5, 0.5), 0, 1e-14);
}
END_TEST

int main(void) {
  return RUN_TESTS(all_rows, grids_of_the_theorems, large_n_stays_at_rounding);
}
