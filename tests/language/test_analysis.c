/* The structure that is found in a text: the cheapest that is true. */
#include "problems/language/model.h"
#include "tests/language/texts.h"

#include <math.h>

START_TEST(kernels_are_of_the_cheapest_kind) {
  static const struct {
    const char *integrand;
    de3_kernel_kind kind;
    int width;
    double order;
    unsigned flags;
  } rows[] = {{"3*t*s*u(s)^2", DE3_KERNEL_ONE, 1, 0, 0},
              {"6*(sqrt(t) - sqrt(s))*u(s)", DE3_KERNEL_ONE, 2, 0, 0},
              {"u(s)/sqrt(s)*u(t)", DE3_KERNEL_ONE, 1, 0, 0},
              {"step(t - s)*min(t, s)*u(s)", DE3_KERNEL_ONE, 1, 0, 0},
              {"u(s)/sqrt(pi*(t - s))", DE3_KERNEL_POWER, 1, 0.5, 0},
              {"u(t - s)/sqrt(s)", DE3_KERNEL_POWER, 1, 0.5, 0},
              {"(s - t)*u(s)/t", DE3_KERNEL_POWER, 1, 2, 0},
              {"s^(1/3)*u(s)^4/abs(2*s - 2*t)^0.75", DE3_KERNEL_POWER, 1, 0.25, 0},
              {"(t + s)*u(s)*(t - s)^-0.5", DE3_KERNEL_POWER, 2, 0.5, 0},
              {"exp(-3*t + 3*s)*u(s)", DE3_KERNEL_LAG, 1, 0, 0},
              {"exp(-200*t)*u(s)*exp(200*s)", DE3_KERNEL_LAG, 1, 0, 0},
              {"u(s)/(1 + t - s) + t*u(s)^2/(1 + t - s)", DE3_KERNEL_LAG, 2, 0, 0},
              {"(exp(s - t) - 1)/(t - s)*u(s)", DE3_KERNEL_LAG, 1, 0, 0},
              {"invlaplace(1/p, p, t - s)*u(s)", DE3_KERNEL_LAPLACE, 1, 0, 0},
              {"u(s)/t", DE3_KERNEL_PAIR, 1, 0, 0},
              {"u(s)/sqrt(s)/sqrt(t - s)", DE3_KERNEL_PAIR, 1, 0, 0},
              {"(t^2 - s^2)/(t - s)^1.5*u(s)", DE3_KERNEL_PAIR, 1, 0, 0},
              {"exp(t*s)*u(s)", DE3_KERNEL_PAIR, 1, 0, 0},
              {"(t + s)^3*u(s)", DE3_KERNEL_PAIR, 1, 0, DE3_MEMORY_TAME},
              {"cos(t*u(s))", DE3_KERNEL_GENERAL, 1, 0, 0}};
  for (size_t i = 0; i < COUNT_OF(rows); i++) {
    de3_problem *problem = parsed("t in [0, 1]; u = 1 + int(%s, s)", rows[i].integrand);
    const de3i_model_part *term = problem->memories;
    ck_assert_msg(problem->memory_count == 1 && term->kind == rows[i].kind &&
                      term->width == rows[i].width && term->order == rows[i].order &&
                      term->flags == rows[i].flags,
                  "%s", rows[i].integrand);
    de3_problem_free(problem);
  }
}
END_TEST

START_TEST(forms_and_classes_are_recognised) {
  static const struct {
    const char *text;
    de3_form form;
    int variables;
    const char *class_name;
  } rows[] = {{"2*y'' + y = t; y(0) = 0; y'(0) = 0", DE3_FORM_EXPLICIT, 1,
               "linear ordinary differential equation of order 2"},
              {"x = y'; x*y + x'/3 = 0; x(0) = 1; y(0) = 1", DE3_FORM_EXPLICIT, 2,
               "system of 2 nonlinear ordinary differential equations of order 1"},
              {"(1 + t)*y' = y; y(0) = 1", DE3_FORM_IMPLICIT, 2,
               "linear ordinary differential equation of order 1"},
              {"y' + step(y') = 2; y(0) = 1", DE3_FORM_IMPLICIT, 1,
               "nonlinear ordinary differential equation of order 1"},
              {"x' + y = 1; x' - y = x; x(0) = 1", DE3_FORM_IMPLICIT, 3,
               "system of 2 linear differential-algebraic equations of order 1"},
              {"u = u/2 + int(u(s)/sqrt(t - s), s)", DE3_FORM_EXPLICIT, 1,
               "linear Volterra integral equation of the second kind, weakly singular convolution "
               "kernel"},
              {"int(u(s)^3, s) = t", DE3_FORM_FIRST_KIND, 1,
               "nonlinear Volterra integral equation of the first kind"},
              {"int(y'(s)/sqrt(t - s), s) = y; y(0) = 1", DE3_FORM_EXPLICIT, 1,
               "linear fractional differential equation"},
              {"caputo(y, 0.3) + caputo(y, 0.1 + 0.2) = 1; y(0) = 1", DE3_FORM_EXPLICIT, 0,
               "linear fractional differential equation"},
              {"u = int(u(s), s) + int(u(s), s, 0, 1)", DE3_FORM_EXPLICIT, 1,
               "linear Volterra-Fredholm integral equation of the second kind"},
              {"p = int(j0(t - s)*s, s)", DE3_FORM_EXPLICIT, 0, "indefinite convolution"}};
  for (size_t i = 0; i < COUNT_OF(rows); i++) {
    de3_problem *problem = parsed("t in [0, 1]; %s", rows[i].text);
    ck_assert_str_eq(de3_problem_class(problem), rows[i].class_name);
    ck_assert_msg(problem->form == rows[i].form && problem->variable_count == rows[i].variables,
                  "%s", rows[i].text);
    de3_problem_free(problem);
  }
}
END_TEST

/* Differentiating lowers the order of the power kernel in the first term. */
START_TEST(first_kind_is_differentiated_only_where_that_keeps_its_solutions) {
  static const struct {
    const char *kernel, *data;
    bool differentiated;
  } rows[] = {{"sin(t)*cos(s) - cos(t)*sin(s)", "t^2", true},
              {"(t^2 - s^2)*log(t - s)", "t^2", true},
              {"(t - s)/(1 + t^2 - s^2)", "t^2", true},
              {"sin(t - s)", "step(t - 0.3)*(t^2 - 0.09)", true},
              {"sin(t - s)", "t*sin(t - 1)/(t - 1)", true},
              {"t - min(s, 1.999)", "t^2", false},
              {"t - s + exp(-1e9*(s - 1.3)^2)", "t^2", false},
              {"(t - s)/(t - min(s, 1.9))^0.5 + (t - s)/(t - max(s, 0.1))", "t^2", false},
              {"sin(t - s)*atan(1/(t - s - 1))", "t^2", false},
              {"sin(t - s)*atan(1/(t - 2*s))", "t^2", false},
              {"sin(t - s)", "t^2*tanh(1/(t - 0.3))", false},
              {"sin(t - s)", "t^2*atan(tan(t))", false},
              {"sin(t - s)", "t^2/(t - 1)^2", false},
              {"sin(t - s)", "t^2 + 1e-12*step(t - 1)", false}};
  for (size_t i = 0; i < COUNT_OF(rows); i++) {
    de3_problem *problem = parsed("t in [0, 2]; int((t - s)^1.5*u(s), s) + int((%s)*u(s), s) = %s",
                                  rows[i].kernel, rows[i].data);
    bool as_typed = false;
    for (int k = 0; k < problem->memory_count; k++)
      as_typed |= problem->memories[k].order == 2.5;
    ck_assert_msg(as_typed != rows[i].differentiated, "%s, %s", rows[i].kernel, rows[i].data);
    de3_problem_free(problem);
  }
}
END_TEST

START_TEST(breaks_are_found_to_the_last_bit) {
  static const struct {
    const char *text;
    int count;
    double breaks[4];
  } rows[] = {{"step(t - 1.7)", 1, {1.7}},
              {"abs(t) + sign(t - 2); breaks [2, 3, 9]", 3, {0, 2, 3}},
              {"step(sin(t))", 2, {0, DE3_PI}},
              {"max(t^2, 9)", 1, {3}},
              {"y/(t - 1)^2 + log((t - 2)^2)", 2, {1, 2}},
              {"step(0.5^30 - abs(t - 2))", 3, {2 - 0x1p-30, 2, 2 + 0x1p-30}},
              {"(t^2 - 4*t + 4)^-0.25 + sqrt(1 + cos(t))", 2, {2, DE3_PI}},
              {"abs(sin(t)^2 + cos(t)^2 - 1) + sqrt((t - sin(t))/t^3 - 0.01)", 1, {0}},
              {"int(step(s - t + 1.5)*y(s), s)", 3, {0.5, 2, 3.5}},
              {"sqrt(t + 1) + sqrt(1 - cos(t + 1)) + 1/(2 + sin(t)) + abs(y)", 0, {0}}};
  for (size_t i = 0; i < COUNT_OF(rows); i++) {
    de3_problem *problem = parsed("t in [-1, 4]; y(-1) = 0; y' = %s", rows[i].text);
    ck_assert_msg((int)problem->breaks.count == rows[i].count, "%s", rows[i].text);
    for (int k = 0; k < rows[i].count; k++)
      ck_assert_msg(problem->breaks.at[k] == rows[i].breaks[k], "%s", rows[i].text);
    de3_problem_free(problem);
  }
}
END_TEST

/* Each function is above 0 once a period, for a time that has a closed form. */
START_TEST(every_pulse_of_a_long_train_is_found) {
  const int periods = 5000;
  const struct {
    const char *function;
    double width;
  } rows[] = {{"sin(2*pi*t) - 0.9999", acos(0.9999) / DE3_PI},
              {"sin(pi*t)*cos(pi*t) - 0.49999999", acos(0.99999998) / DE3_PI},
              {"sin(2*pi*t) + cos(2*pi*t) - 1.41421", acos(1.41421 / sqrt(2)) / DE3_PI},
              {"exp(-1e8*cos(pi*t)^2) - 0.5", 2 * asin(sqrt(log(2) / 1e8)) / DE3_PI}};
  for (size_t i = 0; i < COUNT_OF(rows); i++) {
    de3_problem *problem =
        parsed("t in [0, %d]; y(0) = 0; y' = step(%s)", periods, rows[i].function);
    ck_assert_int_eq(problem->breaks.count, 2 * (size_t)periods);
    double worst = 0;
    for (const double *x = problem->breaks.at; x < problem->breaks.at + problem->breaks.count;
         x += 2)
      worst = fmax(worst, fabs(x[1] - x[0] - rows[i].width));
    ck_assert_double_le(worst, 1e-10);
    de3_problem_free(problem);
  }
}
END_TEST

START_TEST(only_data_that_could_hide_a_feature_are_followed) {
  static const char *const plain[] = {"y^3*sin(100*y)", "1 + sqrt(t)*(1 - 2*t)", "exp(-t^2) + y/t",
                                      "exp(-99*t)/(2 + sin(y))"};
  static const char *const risky[] = {"exp(-1e6*(t - 0.3)^2)", "(4*t*(1 - t))^9999",
                                      "1/(1e-6 + (t - 0.3)^2)", "tanh(100*y)"};
  for (size_t i = 0; i < 2 * COUNT_OF(plain); i++) {
    de3_problem *problem = parsed("t in [0, 1]; y(0) = 0; y' = %s", (i % 2 ? risky : plain)[i / 2]);
    ck_assert_int_eq(problem->indicators != NULL, i % 2);
    de3_problem_free(problem);
  }
}
END_TEST

START_TEST(only_kernels_that_could_hide_a_feature_are_sampled) {
  for (int risky = 0; risky < 2; risky++) {
    de3_problem *problem = parsed("t in [0, 1]; y = int(sin(t*s/%s), s)", risky ? "1e-3" : "2");
    ck_assert_int_eq(problem->feature_width > 0, risky);
    de3_problem_free(problem);
  }
}
END_TEST

int main(void) {
  return RUN_TESTS(kernels_are_of_the_cheapest_kind, forms_and_classes_are_recognised,
                   first_kind_is_differentiated_only_where_that_keeps_its_solutions,
                   breaks_are_found_to_the_last_bit, every_pulse_of_a_long_train_is_found,
                   only_data_that_could_hide_a_feature_are_followed,
                   only_kernels_that_could_hide_a_feature_are_sampled);
}
