#include "solvers/fitted/surface.h"

#include <math.h>
#include <stdlib.h>

enum { TIME_ROWS = 3 };

static de3_times times_in(const surface *s, size_t count, const double *rows) {
  return (de3_times){count, rows, rows + count, rows + 2 * count, s->a, s->right};
}

static void set_time(const surface *s, size_t count, double from_left, double to_right,
                     double *column) {
  column[0] = fmin(fmax(s->a + from_left, nextafter(s->a, s->right)), nextafter(s->right, s->a));
  column[count] = from_left;
  column[2 * count] = to_right + (s->right - s->a - s->length);
}

static int sample_function(const surface *s, size_t count, const double *x, double *rows,
                           double *out) {
  double *values = rows + TIME_ROWS * count;
  for (size_t i = 0; i < count; i++)
    set_time(s, count, s->length * (1 + x[i]) / 2, s->length * (1 - x[i]) / 2, rows + i);
  const de3_times at = times_in(s, count, rows);
  const int code = s->f(&at, NULL, values, s->user);
  for (size_t i = 0; i < count; i++)
    out[i] = values[s->component * count + i];
  return code;
}

static int sample_kernel(const surface *s, size_t count, const double *x, const double *y,
                         double *lag, double *out) {
  for (size_t i = 0; i < count; i++)
    lag[i] = s->length * (1 + x[i]) / 2;
  if (!reads_y(s))
    return s->kernel->lag(count, lag, out, s->user);
  double *targets = lag + count, *sources = targets + TIME_ROWS * count;
  for (size_t i = 0; i < count; i++) {
    const double room = s->length * (1 - x[i]) / 2;
    const double before = room * (1 + y[i]) / 2, after = room * (1 - y[i]) / 2;
    set_time(s, count, before + lag[i], after, targets + i);
    set_time(s, count, before, after + lag[i], sources + i);
  }
  const de3_times t = times_in(s, count, targets), from = times_in(s, count, sources);
  return s->kernel->pair(&t, &from, lag, NULL, out, s->user);
}

bool de3i_surface_sample(const surface *s, size_t count, const double *x, const double *y,
                         double *out) {
  const size_t rows = s->kernel ? 1 + 2 * TIME_ROWS : TIME_ROWS + s->n;
  double *room = *s->stop ? NULL : calloc(rows * count, sizeof *room);
  if (!room)
    return false;
  const int code = s->kernel ? sample_kernel(s, count, x, y, room, out)
                             : sample_function(s, count, x, room, out);
  free(room);
  *s->stop = code < 0 ? code : 0;
  bool finite = code == DE3_CALLBACK_OK;
  for (size_t i = 0; i < count && finite; i++)
    finite = isfinite(out[i]);
  return finite;
}

/* Multiples of the golden ratio and of the square root of 2, modulo 1. */
void de3i_scattered_point(size_t i, double *x, double *y) {
  const double golden = 0.6180339887498949, root_two = 1.4142135623730951;
  *x = 2 * fmod((double)(i + 1) * golden, 1) - 1;
  *y = 2 * fmod((double)(i + 1) * root_two, 1) - 1;
}
