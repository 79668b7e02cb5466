/* The interval bound of each operation holds its values, and is tight where that is promised. */
#include "problems/language/algebra/range.h"
#include "tests/language/texts.h"

#include <math.h>

/* Whole numbers and halves are frequent, since poles and special exponents lie there. */
static de3i_range random_range(uint64_t *state) {
  double low = 16 * random_uniform(state, 0, 1) - 8,
         width = pow(10, 4 * random_uniform(state, 0, 1) - 2.7);
  double kind = random_uniform(state, 0, 1);
  low = kind < 0.4 ? round(2 * low) / 2 : low;
  return (de3i_range){low, kind < 0.15 ? low : low + width};
}

static double random_point(uint64_t *state, de3i_range x) {
  double at = x.low + random_uniform(state, 0, 1) * (x.high - x.low);
  return fmin(fmax(random_uniform(state, 0, 1) < 0.2 ? round(at) : at, x.low), x.high);
}

START_TEST(every_operation_stays_within_its_bound) {
  uint64_t state = 1;
  for (int op = OP_ADD; op < OP_INVERSE; op++)
    for (int trial = 0; trial < 2000; trial++) {
      de3i_range x = random_range(&state), y = random_range(&state);
      de3i_range bound = de3i_range_of_step((de3i_op)op, x, y);
      bool holds = bound.low <= bound.high;
      for (int k = 0; k < 16 && holds; k++) {
        double a = random_point(&state, x), b = random_point(&state, y);
        double value = de3i_apply((de3i_op)op, a, b), slack = 1e-13 * (1 + fabs(value));
        holds = !isfinite(value) || (value >= bound.low - slack && value <= bound.high + slack);
      }
      if (!holds)
        ck_abort_msg("operation %d on [%g, %g] and [%g, %g]", op, x.low, x.high, y.low, y.high);
    }
}
END_TEST

START_TEST(sinusoids_are_bounded_exactly) {
  de3i_range rising = {-1, 1.5}, over_the_top = {1, 5};
  ck_assert_double_eq(de3i_range_of_step(OP_SIN, rising, rising).low, sin(-1));
  ck_assert_double_eq(de3i_range_of_step(OP_SIN, rising, rising).high, sin(1.5));
  ck_assert_double_eq(de3i_range_of_step(OP_COS, over_the_top, over_the_top).low, -1);
  ck_assert_double_eq(de3i_range_of_step(OP_COS, over_the_top, over_the_top).high, cos(1));
}
END_TEST

START_TEST(no_bound_is_nan) {
  const de3i_range ranges[] = {{-INFINITY, INFINITY}, {0, INFINITY}, {-INFINITY, -1},
                               {INFINITY, INFINITY},  {0, 0},        {NAN, NAN}};
  for (int op = 0; op < OP_COUNT; op++)
    for (size_t i = 0; i < COUNT_OF(ranges); i++)
      for (size_t j = 0; j < COUNT_OF(ranges); j++) {
        de3i_range bound = de3i_range_of_step((de3i_op)op, ranges[i], ranges[j]);
        ck_assert_msg(bound.low <= bound.high, "operation %d, ranges %zu and %zu", op, i, j);
      }
}
END_TEST

int main(void) {
  return RUN_TESTS(every_operation_stays_within_its_bound, sinusoids_are_bounded_exactly,
                   no_bound_is_nan);
}
