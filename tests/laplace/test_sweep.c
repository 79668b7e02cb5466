/* Seeded sums of two random terms, at random scales: no table that is accepted may be wrong.
 * DE3_LAPLACE_SWEEP sets the number of transforms. */
#include "tests/laplace/transforms.h"
#include "tests/support/support.h"

#include <gsl/gsl_math.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#define TOLERANCE 1e-10

/* Each takes a rate c[0] and a shape c[1] in (0, 1). */
PAIR(power, cpow(p / c[0], -3 * c[1] - 0.1) / c[0],
     powl((long double)c[0] * t, (3 * c[1] + 0.1) - 1.0L) / tgamma(3 * c[1] + 0.1))
PAIR(fading, cpow(p / c[0] + 1, -c[1] - 0.1) / c[0],
     powl((long double)c[0] * t, (c[1] + 0.1) - 1.0L) * exp(-c[0] * t) / tgamma(c[1] + 0.1))
PAIR(wave, p / (p * p + c[0] * c[0]), cosl((long double)c[0] * t))
PAIR(bessel, 1 / csqrt(p * p + c[0] * c[0]), j0(c[0] * t))
PAIR(sinc, catan(c[0] / p) / c[0], sinl((long double)c[0] * t) / (c[0] * t))
PAIR(heat, cexp(-csqrt(p / c[0])) / p, erfc(0.5 / sqrt(c[0] * t)))
PAIR(logarithm, clog(p / c[0]) / p, -log(c[0] * t) - M_EULER)
PAIR(cancelling, clog(1 + c[0] / p) / c[0], -expm1(-c[0] * t) / (c[0] * t))
PAIR(jump, cexp(-p / c[0]) / p, c[0] * t > 1)

/* c[0] exp(c[1] t) term 0 + c[2] exp(c[3] t) term 1 */
typedef struct mixture {
  laplace_pair pair;
  laplace_pair terms[2];
} mixture;

static const mixture *mixture_of(const double *c) {
  return (const mixture *)(const void *)((const char *)c - offsetof(mixture, pair.c));
}

static double complex mixed_transform(double complex p, const double *c) {
  const laplace_pair *terms = mixture_of(c)->terms;
  return c[0] * terms[0].transform(p - c[1], terms[0].c) +
         c[2] * terms[1].transform(p - c[3], terms[1].c);
}

static double mixed_function(double t, const double *c) {
  const laplace_pair *terms = mixture_of(c)->terms;
  return (double)(c[0] * expl((long double)c[1] * t) * terms[0].function(t, terms[0].c) +
                  c[2] * expl((long double)c[3] * t) * terms[1].function(t, terms[1].c));
}

static double decades(uint64_t *seed, double low, double high) {
  return pow(10, random_uniform(seed, low, high));
}

static laplace_pair random_term(uint64_t *seed, double length) {
  const double rate = decades(seed, -1, 3) / length;
  const double shape = random_uniform(seed, 0, 1);
  const laplace_pair terms[] = {
      PAIR_OF(power, rate, shape), PAIR_OF(fading, rate, shape), PAIR_OF(wave, rate),
      PAIR_OF(bessel, rate),       PAIR_OF(sinc, rate),          PAIR_OF(heat, rate),
      PAIR_OF(logarithm, rate),    PAIR_OF(cancelling, rate),    PAIR_OF(jump, rate)};
  return terms[(size_t)random_uniform(seed, 0, 8.2)]; /* a jump now and then */
}

/* None, damping, or growth by up to exp(30). */
static double random_shift(uint64_t *seed, double length) {
  const double choice = random_uniform(seed, 0, 1);
  if (choice < 0.5)
    return 0;
  return (choice < 0.8 ? -decades(seed, -1, 4) : decades(seed, -1, 1.5)) / length;
}

/* A refusal needs a reason: a jump, a formula that cancels, or a faint term that outgrows the other
 * and so magnifies its rounding. */
static int may_be_refused(const mixture *m, double length) {
  for (int k = 0; k < 2; k++)
    if (m->terms[k].transform == jump_transform || m->terms[k].transform == cancelling_transform)
      return 1;
  return (m->pair.c[3] - m->pair.c[1]) * length > 5 && m->pair.c[3] * length > 5;
}

START_TEST(no_accepted_table_is_wrong) {
  const char *setting = getenv("DE3_LAPLACE_SWEEP");
  const long count = setting ? strtol(setting, NULL, 10) : 120;
  uint64_t seed = 2026;
  long accepted = 0;
  long sharp = 0;
  double worst = 0;
  for (long i = 0; i < count; i++) {
    const double length = decades(&seed, -3, 6);
    mixture m = {.pair = {mixed_transform, mixed_function, {0}}};
    for (size_t k = 0; k < 2; k++) {
      m.terms[k] = random_term(&seed, length);
      m.pair.c[2 * k] = k ? -m.pair.c[0] * decades(&seed, -12, 0) : decades(&seed, -3, 3);
      m.pair.c[2 * k + 1] = random_shift(&seed, length);
    }
    de3_inverse *inverse = NULL;
    const de3_status status =
        de3_inverse_new(call_transform, &m.pair, 0, length, TOLERANCE, &inverse);
    ck_assert_msg(status == DE3_OK ||
                      (status == DE3_INVERSION_FAILED && may_be_refused(&m, length)),
                  "transform %ld: %s", i, de3_inverse_message(inverse));
    if (status == DE3_OK) {
      const double error = inversion_error(inverse, &m.pair, length);
      const double estimate = de3_inverse_error(inverse);
      ck_assert_msg(error <= TOLERANCE && error <= 3 * estimate + 2e-14,
                    "transform %ld: error %g, estimate %g", i, error, estimate);
      accepted++;
      sharp += error <= 1e-13;
      worst = fmax(worst, error / estimate);
    }
    de3_inverse_free(inverse);
  }
  printf("%ld transforms: %ld accepted, %ld within 1e-13; error / estimate at most %.2g\n", count,
         accepted, sharp, worst);
}
END_TEST

int main(void) {
  return RUN_TESTS(no_accepted_table_is_wrong);
}
