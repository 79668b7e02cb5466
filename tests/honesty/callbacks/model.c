#include "tests/honesty/callbacks/model.h"

#include "tests/honesty/special.h"

#include <math.h>

static long double power_derivative(long double x, long double power, long double order) {
  if (order == 0)
    return powl(x, power);
  return tgammal(power + 1) / tgammal(power + 1 - order) * powl(x, power - order);
}

long double model_profile(const model *m, instant at, long double order) {
  long double value = order > 0 ? 0 : m->g0 * power_derivative(at.x, 0, order);
  if (m->wave != 0)
    value += m->wave * powl(m->w, order) * cosl(m->w * at.x + 1 + order * LONG_PI / 2);
  if (m->power != 0)
    value += m->power * power_derivative(at.x, m->p, order);
  if (m->kink != 0 && at.past >= 0)
    value += m->kink * power_derivative(at.past, m->r, order);
  return value;
}

/* The periodic response of the fading kernel to cos(angle). */
static long double response(const model *m, long double angle) {
  long double ratio = (long double)m->w / m->fading;
  return (cosl(angle) + ratio * sinl(angle)) / (1 + ratio * ratio);
}

long double model_memory(const model *m, instant at) {
  if (m->fading == 0)
    return model_profile(m, at, -m->q);
  long double value = -m->g0 * expm1l(-m->fading * at.x);
  value += m->wave * (response(m, m->w * at.x + 1) - expl(-m->fading * at.x) * response(m, 1));
  if (m->kink != 0 && at.past > 0) {
    long double risen = -expm1l(-m->fading * at.past);
    value += m->kink * (m->r == 0 ? risen : at.past - risen / m->fading);
  }
  return value;
}

long double model_solution(const model *m, double t) {
  instant at = {((long double)t - m->a) / m->length, ((long double)t - m->mark) / m->length};
  if (m->entry == CONVOLUTION)
    return m->scale * model_memory(m, at);
  long double value = model_profile(m, at, 0);
  return m->scale * (m->nonlinear && m->entry >= VOLTERRA ? asinhl(value) : value);
}
