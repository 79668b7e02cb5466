#include "tests/honesty/generate.h"

#include "tests/honesty/blind_spots/blind_spots.h"
#include "tests/honesty/families/families.h"
#include "tests/honesty/shapes/shapes.h"

#include <float.h>
#include <math.h>

#define LOOSEST 1e-4
#define TIGHTEST 1e-13

static void write_below_rounding(trial *t);

/* The seeds of each set go round its part of this table. The general set comes first, and ends with
 * the families that are not fair. */
enum { GENERAL_FAMILIES = 23, FAIR_FAMILIES = GENERAL_FAMILIES - 2, BLIND_SPOT_FAMILIES = 16 };
static const struct {
  const char *name;
  writer write;
} families[] = {
    {"ode", write_ode},
    {"ode-system", write_ode_system},
    {"ode-stiff", write_ode_stiff},
    {"ode-singular", write_ode_singular},
    {"ode-oscillatory", write_ode_oscillatory},
    {"ode-growing", write_ode_growing},
    {"ode-rough", write_ode_rough},
    {"volterra-linear", write_volterra_linear},
    {"volterra-nonlinear", write_volterra_nonlinear},
    {"volterra-resolvent", write_volterra_resolvent},
    {"volterra-rough", write_volterra_rough},
    {"integro-differential", write_integro_differential},
    {"integral", write_integral},
    {"convolution", write_convolution},
    {"caputo", write_caputo},
    {"caputo-multi", write_caputo_multi},
    {"first-kind", write_first_kind},
    {"laplace", write_laplace},
    {"fredholm", write_fredholm},
    {"callbacks-differential", write_callbacks_differential},
    {"callbacks-memory", write_callbacks_memory},
    {"ill-conditioned", write_ill_conditioned},
    {"below-rounding", write_below_rounding},
    {"pulses-sharp", write_sharp_pulses},
    {"pulses-smooth", write_smooth_pulses},
    {"wall", write_wall},
    {"barrier", write_barrier},
    {"threshold", write_threshold},
    {"sticking", write_sticking},
    {"flat-kernel", write_flat_kernel},
    {"rough-right-side", write_rough_right_side},
    {"caputo-start", write_caputo_start},
    {"regrowth", write_regrowth},
    {"cancellation", write_cancellation},
    {"root", write_root},
    {"fold", write_fold},
    {"tail", write_tail},
    {"bounded", write_bounded},
    {"convergent", write_convergent},
    {"delay-constant", write_constant_delays},
    {"delay-tiny", write_tiny_delay},
    {"delay-proportional", write_proportional_delay},
    {"delay-vanishing", write_vanishing_delay},
    {"delay-state", write_state_dependent_delay},
    {"delay-jump", write_jump_at_start},
    {"delay-incommensurate", write_incommensurate_delays},
    {"delay-caputo", write_caputo_delay},
    {"delay-neutral", write_neutral_delay},
    {"delay-stiff", write_stiff_delay},
    {"delay-algebraic", write_algebraic_delay},
    {"window-smooth", write_smooth_window},
    {"window-singular", write_singular_window},
    {"infinite-past", write_infinite_past},
    {"limits-ahead", write_limits_ahead},
    {"backward", write_backward},
    {"autoconvolution", write_autoconvolution},
    {"nested", write_nested},
    {"present-value", write_present_value},
    {"variable-order", write_variable_order},
};

size_t family_count(void) {
  return COUNT_OF(families);
}

const char *family_name(size_t family) {
  return families[family].name;
}

size_t family_of(unsigned long seed) {
  if (seed < FIRST_BLIND_SPOT)
    return seed % GENERAL_FAMILIES;
  if (seed < FIRST_SHAPE)
    return GENERAL_FAMILIES + (seed - FIRST_BLIND_SPOT) % BLIND_SPOT_FAMILIES;
  size_t earlier = GENERAL_FAMILIES + BLIND_SPOT_FAMILIES;
  return earlier + (seed - FIRST_SHAPE) % (family_count() - earlier);
}

/* Any fair problem, on an interval so far from 0 that rounding t may exceed the tolerance. */
static void write_below_rounding(trial *t) {
  families[pick(t, FAIR_FAMILIES)].write(t);
}

/* The smallest fair tolerance: 16 roundings of the data and of t, amplified by the problem.
 * `offset` is |a| over the length. */
static double rounding_floor(const trial *t, double offset) {
  double steepness = fmax(1, fmax(t->phase, t->steepness));
  return 8 * DBL_EPSILON * t->condition * (1 + t->phase + steepness * offset);
}

static double draw_offset(trial *t, bool far) {
  if (far)
    return log_uniform(t, 1e3, 1e6);
  double offset = chance(t, 0.5) ? 0 : chance(t, 0.5) ? uniform(t, 0, 2) : log_uniform(t, 2, 1e6);
  while (offset > 1 && rounding_floor(t, offset) > LOOSEST)
    offset /= 10;
  return offset;
}

static void draw_frame(trial *t, bool far) {
  t->length = chance(t, 0.3) ? 1 : log_uniform(t, 1e-6, 1e6);
  t->scale = chance(t, 0.4) ? 1 : log_uniform(t, 1e-8, 1e8);
  double start = draw_offset(t, far) * t->length;
  t->a = let(t, "a", start > 0 && chance(t, 0.4) ? -start : start);
  t->b = let(t, "b", t->a + t->length);
  let(t, "L", t->length);
  let(t, "S", t->scale);
  for (size_t i = 0; i < t->marks; i++)
    t->mark[i] = let(t, i ? "c2" : "c1", t->a + t->mark[i] * t->length);
  if (t->declared)
    say(t, "breaks [%s]", t->marks == 2 ? "c1, c2" : "c1");
  say(t, "t in [a, b]\nlet x(t) = (t - a)/L");
}

static void draw_tolerance(trial *t, bool far) {
  double floor = rounding_floor(t, fabs(t->a) / t->length);
  if (far)
    t->rtol = log_uniform(t, TIGHTEST, fmin(floor, LOOSEST));
  else
    t->rtol = log_uniform(t, t->fair ? fmin(fmax(floor, TIGHTEST), LOOSEST) : TIGHTEST, LOOSEST);
  t->atol = t->rtol * t->scale;
  if (t->positive && chance(t, 0.3))
    t->atol = chance(t, 0.5) ? 0 : t->rtol;
}

static void draw_times(trial *t) {
  if (chance(t, 0.4) && !t->steep_echoes)
    return;
  t->at[t->times++] = t->b;
  if (chance(t, 0.15))
    return;
  if (!t->unbounded)
    t->at[t->times++] = t->a;
  t->at[t->times++] = t->a + 1e-9 * t->length;
  t->at[t->times++] = t->b - 1e-9 * t->length;
  for (int inner = 1 + pick(t, MOST_TIMES - t->times); inner > 0; inner--)
    t->at[t->times++] = t->a + random_uniform(&t->random, 0, 1) * t->length;
}

void generate(unsigned long seed, trial *t) {
  size_t family = family_of(seed);
  *t = (trial){.seed = seed, .random = scrambled(seed), .condition = 1};
  t->failure_judged = seed >= FIRST_BLIND_SPOT;
  t->fair = family < FAIR_FAMILIES || seed >= FIRST_BLIND_SPOT;
  families[family].write(t);
  bool far = families[family].write == write_below_rounding;
  draw_frame(t, far);
  draw_tolerance(t, far);
  draw_times(t);
  t->rule = chance(t, 0.12) ? DE3_RULE_DE3 : DE3_RULE_AUTO;
}
