/* Texts mean what they say, however they are typed and saved. */
#include "src/constants.h"
#include "tests/language/texts.h"

#include <locale.h>
#include <math.h>
#include <string.h>
#include <uchar.h>

START_TEST(operators_bind_as_in_mathematics) {
  static const struct {
    const char *text;
    double value; /* at t = 4 */
  } rows[] = {{"-2^2", -4},      {"2^3^0", 2},       {"2**3**2", 512},   {"t^-0.5", 0.5},
              {"-t^2", -16},     {"2^-t", 0.0625},   {"1 - t - 2", -5},  {"8/t/2", 1},
              {"8/t*2", 4},      {"2*-t", -8},       {"--t", 4},         {"1 - -t^2", 17},
              {"2^-1^2", 0.5},   {"[t + 1]*2", 10},  {"(-t)^3", -64},    {"t - (t - 1)", 1},
              {"-(2*t)*3", -24}, {"step(t - 4)", 1}, {"sign(t - 4)", 0}, {"(1 +\n t)", 5},
              {"−2×t·t²", -128}, {"t⁻¹ + ½", 0.75},  {"√(t) ÷ 2", 1},    {"𝑡 ∗ （１＋１）", 8},
              {"1e−1 – 0.1", 0}, {"Γ(t)", 6},        {"π - pi", 0},      {"ln(e^t)", 4}};
  for (size_t i = 0; i < COUNT_OF(rows); i++)
    ck_assert_msg(fabs(value_at(rows[i].text, 4) - rows[i].value) < 1e-15, "%s", rows[i].text);
}
END_TEST

/* A locale with a decimal comma is used where the machine has one. */
START_TEST(numbers_are_rounded_correctly_in_any_locale) {
  if (!setlocale(LC_ALL, "de_DE.UTF-8"))
    setlocale(LC_ALL, "");
  ck_assert(value_at("0.1", 0) == 0.1);
  ck_assert(value_at("1.", 0) == 1);
  ck_assert(value_at(".5E+1", 0) == 5);
  ck_assert(value_at("000123.4560e-2", 0) == 1.23456);
  ck_assert(value_at("1.7976931348623157e308", 0) == 1.7976931348623157e308);
  ck_assert(value_at("4.9e-324", 0) == 4.9e-324);
  ck_assert(value_at("9007199254740993.0000000000001", 0) == 9007199254740994.0);
  ck_assert(value_at("3.14159265358979323846264338327950288", 0) == DE3_PI);
  ck_assert(value_at("1e-99999999999999999999", 0) == 0);
  setlocale(LC_ALL, "C");
}
END_TEST

static void assert_is_decay(const char *bytes, size_t size) {
  de3_problem *problem;
  de3_status status = de3_problem_parse(bytes, size, "test", 0, NULL, &problem);
  ck_assert_msg(status == DE3_OK, "%s", de3_problem_message(problem));
  ck_assert_str_eq(de3_problem_name(problem, 0), "μ");
  assert_matches_exact(problem);
  de3_problem_free(problem);
}

START_TEST(bytes_are_read_as_they_were_saved) {
  static const char *const texts[] = {
      "\xEF\xBB\xBFt in [0, 1]\r\nμ' = -μ\r\nμ(0) = 1\r\nexact μ = exp(-t)\r\n\x1A",
      "t in [0, 1] # a\rμ' = -μ\rμ(0) = 1\rexact μ = exp(-t)",
      "# G\xF6ttingen\nt in [0,\xA0"
      "1]\n\xB5\x92 = \x96\xB5\n\xB5(0) = 1\nexact \xB5 = exp(-t)",
      "\tt\t∈ [0,\u202F1];; μ′(t) = −µ(t), μ(0) = 1\u2028exact μ(t) = e^-t\n\n"};
  for (size_t i = 0; i < COUNT_OF(texts); i++)
    assert_is_decay(texts[i], strlen(texts[i]));
}
END_TEST

START_TEST(utf16_is_read_in_both_orders_with_or_without_a_mark) {
  static const char16_t text[] = u"\uFEFFt in [0, 1]\r\nμ′ = −𝜇; μ(0) = 1; exact μ = exp(−t)";
  char bytes[sizeof text];
  for (size_t high = 0; high < 2; high++) {
    for (size_t i = 0; i < COUNT_OF(text); i++) {
      bytes[2 * i + high] = (char)(text[i] >> 8);
      bytes[2 * i + 1 - high] = (char)(text[i] & 0xFF);
    }
    assert_is_decay(bytes, sizeof bytes - 2);
    assert_is_decay(bytes + 2, sizeof bytes - 4);
  }
}
END_TEST

START_TEST(names_belong_to_the_user) {
  static const char *const texts[] = {
      "exact y = exp(-2*t); y(0) = 1; y' = -k*y; let k = h + 1, h = 1; t in [0, k]",
      "t in [0, 1]; let e = 2; let pi = 3; y' = pi - e; y(0) = 0; exact y = t",
      "t in [0, 1]; let gamma = 3; y' = gamma*gamma(gamma); y(0) = 0; exact y = 6*t",
      "t in [0, 1]; e' = i; i' = -e; e(0) = 0; i(0) = 1; exact e = sin(t); exact i = cos(t)",
      "t in [0, 1]; gamma(t) = 1 + int(gamma(s), s); exact gamma = exp(t)",
      "t in [0, 1]; let step(x) = 2*x; y = step(t); exact y = 2*t",
      "s in [0, 1]; let t = 5; u = t + int(u(t), t); exact u = 5*exp(s)",
      "t in [0, 1]; F(t) = int(cos(t), t, 0, t); exact F = sin(t)",
      "t in [0, 1]; let f(t, y) = t - y; y = f(1, t); exact y = 1 - t",
      "t in [0, 1]; let g(x) = u(x)^2; u = 1 + int(g(s)/u(s), s); exact u = exp(t)",
      "t in [0, 1]; let N = x + y; x' = N; y' = -N; x(0) = 0; y(0) = 1; exact x = t",
      "t in [0, 1]; y' = y(0); y(0) = 3; exact y = 3 + 3*t"};
  for (size_t i = 0; i < COUNT_OF(texts); i++) {
    de3_problem *problem = parsed("%s", texts[i]);
    assert_matches_exact(problem);
    de3_problem_free(problem);
  }
}
END_TEST

START_TEST(unknowns_come_in_the_order_of_their_equations) {
  de3_problem *problem =
      parsed("τ in [1, 2]; z(1) = 1; x' = z; y' = x; z' = y; y(1) = 0; x(1) = 0");
  ck_assert_str_eq(de3_problem_time_name(problem), "τ");
  ck_assert_uint_eq(de3_problem_size(problem), 3);
  for (size_t u = 0; u < 3; u++)
    ck_assert_int_eq(de3_problem_name(problem, u)[0], "xyz"[u]);
  de3_problem_free(problem);
}
END_TEST

START_TEST(parameters_replace_constants) {
  const char *text = "let end = 1; let twice = 2*end; t in [0, twice]; y = t";
  de3_problem *problem;
  ck_assert_int_eq(
      de3_problem_parse(text, strlen(text), NULL, 1, &(de3_parameter){"end", 3}, &problem), DE3_OK);
  ck_assert(de3_problem_end(problem) == 6);
  de3_problem_free(problem);
  const de3_parameter wrong[] = {{"End", 3}, {"y", 3}, {"end", NAN}, {NULL, 3}};
  for (size_t i = 0; i < COUNT_OF(wrong); i++) {
    ck_assert_int_eq(de3_problem_parse(text, strlen(text), NULL, 1, &wrong[i], &problem),
                     DE3_INVALID_ARGUMENT);
    ck_assert(i || strstr(de3_problem_message(problem), "did you mean 'end'?"));
    de3_problem_free(problem);
  }
}
END_TEST

int main(void) {
  return RUN_TESTS(operators_bind_as_in_mathematics, numbers_are_rounded_correctly_in_any_locale,
                   bytes_are_read_as_they_were_saved,
                   utf16_is_read_in_both_orders_with_or_without_a_mark, names_belong_to_the_user,
                   unknowns_come_in_the_order_of_their_equations, parameters_replace_constants);
}
