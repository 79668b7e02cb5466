/* Each mistake gets its place, and words that say what to type. */
#include "tests/language/texts.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* Each text follows the line "t in [0, 1]"; @ marks where the caret belongs. */
static const char *const mistakes[][2] = {
    {"y = 2@t", "write 2*t"},
    {"y = (1 + t)@(1 - t)", "write * before '('"},
    {"y = @t(1 - t)", "write t*(...)"},
    {"y' = @y(1 - y)", "write y*(...)"},
    {"y = 0@,5*t", "write 0.5"},
    {"y = exp(0@,5)", "write 0.5"},
    {"caputo(y, 0@,5) = 1", "write 0.5"},
    {"y = 1 @000", "two numbers"},
    {"y = @Sin(t)", "did you mean 'sin'?"},
    {"y = @heaviside(t)", "did you mean 'step'?"},
    {"int(@sqr(s)*u(s), s) = t", "did you mean 'sqrt'?"},
    {"let β = 1; y = @beta", "did you mean 'β'?"},
    {"let rate = 1; y = @rtae", "did you mean 'rate'?"},
    {"y' = -@k*y; y(0) = 1", "'k' is not defined"},
    {"u(t) = int(@k(t - s)*u(s), s)", "let k(x) ="},
    {"@dx/dt = -x; x(0) = 1", "x' for dx/dt"},
    {"@d^2y/dt^2 = -y; y(0) = 1", "with primes"},
    {"y = @sin t", "write sin(t)"},
    {"y = @sin^2(t)", "sin(x)^2"},
    {"y' = -@gamma*y", "let gamma ="},
    {"y = @|t|", "abs(x)"},
    {"y = @max(t)", "takes 2 arguments, not 1"},
    {"y = exp@(t\ny(0) = 1", "never closed"},
    {"y = t@)", "closes no bracket"},
    {"y = (t@]", "write ')'"},
    {"y =@= t", "a second '='"},
    {"y' = y; y(t @= 0) = 1", "inside brackets"},
    {"y = t +@\n1", "ends too early"},
    {"y = t\n@+ 1", "has no '='"},
    {"y = t; let unused(x) = x + @*2", "expected a number"},
    {"y = 1@/0", "division by zero"},
    {"y = @sqrt(-1)", "not a number"},
    {"y = @1e999", "too large"},
    {"f(@x) = x^2; y = f(t)", "let f(x) ="},
    {"y = t; @exact = t", "exact y ="},
    {"let a = b; let b = @a; y = a", "in terms of itself"},
    {"let a = 1; let @a = 2; y = a", "defined twice"},
    {"let f(x, @x) = x; y = t", "named twice"},
    {"y = t; @x in [0, 2]", "second interval"},
    {"@y'' = -y; y(0) = 1", "y'(0) = ..."},
    {"@caputo(y, 1.5) = -y; y(0) = 1", "y'(0) = ..."},
    {"y'' = y; y(0) = 0; y(@1) = 1", "boundary value"},
    {"y' = y; y(0) = 1; @y(0) = 1", "given twice"},
    {"y' = y; y(0) = 1; @y'(0) = 2", "give another value"},
    {"u = 1 + int(u(s), s); @u(0) = 2", "give another value"},
    {"y' = y; y(0) = @t", "must be a constant"},
    {"y' = y; @Y(0) = 1", "did you mean 'y'?"},
    {"y' = @z'; y(0) = 1; z(0) = 1", "'z' needs one"},
    {"y = 1; @y = 2", "2 equations but 1 unknown"},
    {"x' = y; @x^3 + x = t; x(0) = 0", "differentiate"},
    {"x = y; @y = x; z = x'", "in a circle"},
    {"@x = step(t - 0.5); y = caputo(x, 0.5)", "jumps or is unbounded at t = 0.5"},
    {"y = caputo(@abs(t - 0.5), 1.5)", "a derivative of this formula jumps"},
    {"x = t^2; y = x''; @x'(0) = 1", "give another value"},
    {"y' = @y(t - 1); y(0) = 1", "history y ="},
    {"@capto(y, 0.5) = -y; y(0) = 1", "'caputo'"},
    {"y' = @y(t + 1); y(0) = 1", "ahead"},
    {"u = int(u(s)*@u(t*s), s)", "mixes the two times"},
    {"y' = @int(y(s), s, t - 1, t); y(0) = 1", "history y ="},
    {"y' = @int(y(s), s, t, t + 1); y(0) = 1", "beyond the interval"},
    {"y' = int(y(s), s, @y, t); y(0) = 1", "no unknown"},
    {"u = int(@u, s)", "write u(s)"},
    {"let N = 2*u; u = int(@N, s)", "needs an argument"},
    {"u = @int(u(t - s), s, 0, 1)", "history u ="},
    {"u = @int((u(t) - u(s))/(t - s)^1.5, s)", "caputo"},
    {"u = int(@int(u(r), r), s)", "nested integral needs its limits"},
    {"u = 1 + int(@int(sin(t*r)*u(r), r, 0, s), s)", "two outer variables"},
    {"caputo(y, @0) = 1", "above 0"},
    {"caputo(@2*y, 0.5) = 1; y(0) = 0", "takes an unknown"},
    {"y = invlaplace(@t/p, p, t)", "constants only"},
    {"y = invlaplace(@1/abs(p), p, t)", "abs"},
    {"y = invlaplace(@1/p, p, 1/t)", "no bound"},
    {"y = t; exact y = @y", "no unknown"}};

START_TEST(mistakes_are_placed_and_explained) {
  for (size_t i = 0; i < COUNT_OF(mistakes); i++) {
    char text[256], place[32];
    int size = snprintf(text, sizeof text, "t in [0, 1]\n%s", mistakes[i][0]), line = 1, column = 1;
    char *mark = strchr(text, '@');
    memmove(mark, mark + 1, strlen(mark));
    for (const char *c = text; c < mark; c++) {
      line += *c == '\n';
      column = *c == '\n' ? 1 : column + ((*c & 0xC0) != 0x80);
    }
    snprintf(place, sizeof place, "test:%d:%d: ", line, column);
    assert_rejected(text, (size_t)size - 1, mistakes[i][1]);
    assert_rejected(text, (size_t)size - 1, place);
  }
}
END_TEST

START_TEST(intervals_are_checked) {
  static const char *const rows[][2] = {{"", "empty"},
                                        {"y = 1", "t in [0, 1]"},
                                        {"t in [0, 1]", "no equation"},
                                        {"t in [1, 0]; y = 1", "reversed"},
                                        {"t in [1, 1]; y = 1", "empty"},
                                        {"t in [0, inf]; y = 1", "finite"},
                                        {"t in [-1e308, 1e308]; y = 1", "too long"},
                                        {"t in [0,2,5]; y = 1", "write 2.5"},
                                        {"x in [0, 1]; y = t", "variable is 'x'"},
                                        {"t in [1, 2]; u = int(u(t - s), s)", "history u ="},
                                        {"t in [pi, 4]; y' = 1", "y(pi) = ..."}};
  for (size_t i = 0; i < COUNT_OF(rows); i++)
    assert_rejected(rows[i][0], strlen(rows[i][0]), rows[i][1]);
}
END_TEST

START_TEST(the_caret_stands_under_the_place_and_control_characters_are_not_shown) {
  const char *text = "t in [0, 1]\r\n\tθ = 2t # \x1B[2J\r\n";
  assert_rejected(text, strlen(text), "\n   θ = 2t #  [2J\n        ^");
  assert_rejected("y\0\0\0\0 = 1 + 2 + 3", 17, "not be a text file");
}
END_TEST

START_TEST(misuse_is_refused) {
  de3_problem *problem;
  de3_solution *solution;
  double x = 0.5;
  ck_assert_int_eq(de3_problem_parse("", 0, NULL, 0, NULL, NULL), DE3_INVALID_ARGUMENT);
  ck_assert_int_eq(de3_problem_parse(NULL, 1, NULL, 0, NULL, &problem), DE3_INVALID_ARGUMENT);
  de3_problem_free(problem);
  ck_assert_int_eq(de3_problem_parse(NULL, 0, NULL, 0, NULL, &problem), DE3_INVALID_TEXT);
  ck_assert(!de3_problem_size(problem) && isnan(de3_problem_start(problem)));
  ck_assert_int_eq(de3_problem_solve(problem, NULL, &solution), DE3_INVALID_TEXT);
  ck_assert_str_ne(de3_solution_message(solution), "");
  de3_solution_free(solution);
  de3_problem_free(problem);
  ck_assert_int_eq(de3_problem_solve(NULL, NULL, &solution), DE3_INVALID_ARGUMENT);
  de3_solution_free(solution);
  problem = parsed("t in [0, 1]; u = 1 + int(u(s), s)");
  ck_assert_int_eq(de3_problem_solve(problem, NULL, NULL), DE3_INVALID_ARGUMENT);
  ck_assert_str_eq(de3_problem_name(problem, 1), "");
  ck_assert_int_eq(de3_problem_eval_exact(problem, 0, 1, &x, &x), DE3_INVALID_ARGUMENT);
  ck_assert_int_eq(de3_problem_eval_integrand(problem, 1, &x, &x, &x), DE3_INVALID_ARGUMENT);
  de3_problem_free(problem);
}
END_TEST

int main(void) {
  return RUN_TESTS(mistakes_are_placed_and_explained, intervals_are_checked,
                   the_caret_stands_under_the_place_and_control_characters_are_not_shown,
                   misuse_is_refused);
}
