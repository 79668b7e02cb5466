/* Problems for the C entry points. Their jumps and corners are mostly undeclared. */
#include "tests/honesty/families/families.h"

#include <math.h>

static model *start_model(trial *t, entry entry) {
  t->by_callbacks = true;
  t->model.entry = entry;
  t->model.nonlinear = entry != CONVOLUTION && chance(t, 0.6);
  t->model.jacobians = chance(t, 0.5);
  t->model.g0 = uniform(t, -1, 1);
  t->condition = 4;
  return &t->model;
}

static void add_wave(trial *t, double most_frequency) {
  t->model.wave = uniform(t, 0.1, 0.7);
  t->phase = t->model.w = log_uniform(t, 0.5, most_frequency);
}

static void add_power(trial *t, double least) {
  t->model.power = either_sign(t, 0.1, 0.7);
  t->phase += t->model.p = uniform(t, least + 0.05, least + 2);
}

static void maybe_add_kink(trial *t, double power) {
  if (chance(t, 0.5))
    return;
  t->model.kink = either_sign(t, 0.1, 0.7);
  t->model.r = power;
  add_mark(t, uniform(t, 0.02, 0.98));
  t->declared = chance(t, 0.2);
}

static void describe(trial *t) {
  static const char *const entries[] = {"solve_ivp",      "solve_fractional", "solve_vide",
                                        "solve_volterra", "solve_first_kind", "convolve"};
  const model *m = &t->model;
  say(t, "# de3_%s, %s, %s Jacobians; see tests/honesty/callbacks/model.h", entries[m->entry],
      m->nonlinear ? "nonlinear" : "linear", m->jacobians ? "with" : "without");
  say(t, "# order %g, feedback %g, kernel kind %d, fading %g, q %g", m->order, m->feedback,
      (int)m->kind, m->fading, m->q);
  say(t, "# g0 %g, wave %g, w %g, power %g, p %g, kink %g, r %g", m->g0, m->wave, m->w, m->power,
      m->p, m->kink, m->r);
}

void write_callbacks_differential(trial *t) {
  model *m = start_model(t, chance(t, 0.6) ? IVP : FRACTIONAL);
  m->order = m->entry == IVP ? 1 + chance(t, 0.3) : uniform(t, 0.05, 2);
  m->feedback = m->order <= 1 && chance(t, 0.5) ? -log_uniform(t, 1, 1e8) : uniform(t, -1, 0.15);
  if (m->entry == IVP)
    add_wave(t, m->order == 1 ? 300 : 10);
  if (m->entry == FRACTIONAL || chance(t, 0.3))
    add_power(t, m->entry == IVP ? m->order - 1 : m->order);
  maybe_add_kink(t, m->order + pick(t, 3));
  t->condition *= m->order > 1 ? 10 : 1;
  describe(t);
}

static void draw_kernel(trial *t, model *m) {
  static const de3_kernel_kind kinds[] = {DE3_KERNEL_LAG, DE3_KERNEL_PAIR, DE3_KERNEL_GENERAL,
                                          DE3_KERNEL_LAPLACE, DE3_KERNEL_POWER};
  bool abel = chance(t, 0.55);
  m->kind = kinds[pick(t, COUNT_OF(kinds) - !abel)];
  if (m->kind == DE3_KERNEL_LAPLACE)
    t->condition *= 10;
  if (abel) {
    m->q = uniform(t, 0.05, 0.99);
    add_power(t, 0);
  } else {
    t->steepness = m->fading = log_uniform(t, 0.5, m->entry == FIRST_KIND ? 100 : 1e6);
    add_wave(t, 100);
  }
}

void write_callbacks_memory(trial *t) {
  static const entry entries[] = {VOLTERRA, VOLTERRA,   VOLTERRA,   VIDE,
                                  VIDE,     FIRST_KIND, CONVOLUTION};
  model *m = start_model(t, entries[pick(t, COUNT_OF(entries))]);
  draw_kernel(t, m);
  m->order = m->entry == VIDE;
  m->feedback = 1;
  if (m->entry == FIRST_KIND)
    t->condition *= 100;
  else
    maybe_add_kink(t, m->entry == VIDE ? 1 : pick(t, 2));
  if (m->entry == VIDE || m->entry == VOLTERRA) {
    m->feedback = chance(t, 0.6) ? -log_uniform(t, 0.2, 100) : uniform(t, 0.05, 0.2);
    t->condition *= 1 + fabs(m->feedback);
  }
  if (t->marks)
    t->phase += m->fading; /* the rounding of t at a mark is as large as at b */
  describe(t);
}
