#include "solvers/engine/pieces.h"

#include <cblas.h>

/* A singularity one length away leaves coefficients that fall by 3 + sqrt(8) each. */
static int lobatto_size(const accuracy *wanted) {
  double size = larger(2 - log(wanted->quadrature) / log(3 + sqrt(8.0)), wanted->radau_nodes + 1);
  return 4 * (int)ceil(size / 4);
}

history *de3i_history(const solver *s, arena *memory) {
  basis_shape shape = {.kind = BASIS_LOBATTO, .m = lobatto_size(&s->accuracy)};
  size_t q = (size_t)shape.m;
  history *past = de3i_arena_zeros(memory, 1, sizeof *past);
  double *storage = take_doubles(memory, (BASIS_ARRAYS + 2) * q);
  if (!storage)
    return NULL;
  past->memory = memory;
  past->analysis = storage + BASIS_ARRAYS * q;
  de3i_basis_init(&past->lobatto, shape, storage);
  double p[MAX_POLYNOMIAL_NODES * MAX_POLYNOMIAL_NODES];
  de3i_legendre_table(q, q, past->lobatto.x, p);
  for (size_t j = 0; j < q; j++) {
    past->analysis[j] = (double)(2 * q - 3) * past->lobatto.weight[j] * p[(q - 2) * q + j];
    past->analysis[q + j] = (double)(q - 1) * past->lobatto.weight[j] * p[(q - 1) * q + j];
  }
  return past;
}

static piece *new_piece(const term *t, piece shape) {
  piece *made = de3i_arena_take(t->past->memory, 1, sizeof *made);
  shape.data = take_doubles(t->past->memory, t->g_width * t->past->lobatto.m);
  if (!shape.data)
    return NULL;
  *made = shape;
  return made;
}

/* moments = keep * moments + the masses at the points x, spread over the Lobatto nodes. */
static void add_moments(const term *t, size_t count, const double *x, const double *masses,
                        double *table, double keep, double *moments) {
  int q = (int)t->past->lobatto.m;
  de3i_lagrange_table(&t->past->lobatto, count, x, table);
  cblas_dgemm(CblasColMajor, CblasTrans, CblasNoTrans, q, (int)t->g_width, (int)count, 1, table,
              (int)count, masses, (int)count, keep, moments, q);
}

/* Sinc data may be singular at an end, or have more turns than a Lobatto rule can follow. */
static bool needs_sinc_quadrature(const piece *part) {
  return is_sinc(part->source->nodes) &&
         (part->before == 0 || part->share > 0.25 || (part->after == 0 && part->source->closes));
}

static bool fill_from_source(const term *t, piece *part) {
  history *past = t->past;
  const source *from = part->source;
  bool sinc = !is_general(t) && needs_sinc_quadrature(part);
  const basis *rule = sinc ? from->nodes : &past->lobatto;
  size_t count = rule->m;
  double *x =
      reserve_doubles(past->memory, &past->scratch, (2 + past->lobatto.m + t->g_width) * count);
  if (!x)
    return false;
  double *rest = x + count;
  double *table = rest + count;
  double *g = sinc ? table + past->lobatto.m * count : part->data;
  for (size_t j = 0; j < count; j++) {
    x[j] = part->before + part->share * rule->x[j];
    rest[j] = part->after + part->share * rule->rest[j];
  }
  if (sinc && part->share == 1)
    row_copy(t->g_width * count, from->values, g);
  else
    de3i_basis_interpolate(from->nodes, t->g_width, from->values, count, x, rest, g, count);
  if (is_general(t))
    return true;
  for (size_t r = 0; r < t->g_width; r++)
    for (size_t j = 0; j < count; j++)
      g[r * count + j] *= part->span.length * rule->weight[j];
  if (sinc)
    add_moments(t, count, rule->x, g, table, 0, part->data);
  return true;
}

bool de3i_piece_divisible(const piece *whole) {
  return !whole->source || (whole->span.length > 1e-280 && whole->share > 1e-280 &&
                            whole->share > 4 * DBL_EPSILON * smaller(whole->before, whole->after));
}

bool de3i_piece_may_be_cut(const piece *whole) {
  return whole->source && !needs_sinc_quadrature(whole) && de3i_piece_divisible(whole);
}

bool de3i_piece_cut(const term *t, const piece *whole, double fraction, piece *parts[2]) {
  piece first = *whole;
  first.failed_gap = 0;
  first.halves[0] = first.halves[1] = NULL;
  piece second = first;
  first.share *= fraction;
  first.span.length *= fraction;
  second.share -= first.share;
  second.span.length -= first.span.length;
  first.span.end = second.span.start = whole->before <= whole->after
                                           ? instant_plus(whole->span.start, first.span.length)
                                           : instant_plus(whole->span.end, -second.span.length);
  first.after += second.share;
  second.before += first.share;
  parts[0] = new_piece(t, first);
  parts[1] = new_piece(t, second);
  return parts[1] && fill_from_source(t, parts[0]) && fill_from_source(t, parts[1]);
}

bool de3i_piece_halve(const term *t, piece *whole) {
  return whole->halves[1] || de3i_piece_cut(t, whole, 0.5, whole->halves);
}

static piece *merged(const term *t, piece *first, piece *second) {
  const basis *lobatto = &t->past->lobatto;
  double length = instant_gap(first->span.start, second->span.end);
  piece *whole = new_piece(
      t, (piece){.span = {first->span.start, second->span.end, length, first->span.segment},
                 .halves = {first, second},
                 .least_lag = -INFINITY,
                 .most_lag = INFINITY});
  for (int k = 0; whole && k < 2; k++) {
    const piece *half = whole->halves[k];
    double x[MAX_POLYNOMIAL_NODES];
    double table[MAX_POLYNOMIAL_NODES * MAX_POLYNOMIAL_NODES];
    for (size_t j = 0; j < lobatto->m; j++)
      x[j] = (k * first->span.length + half->span.length * lobatto->x[j]) / length;
    add_moments(t, lobatto->m, x, half->data, table, k, whole->data);
  }
  return whole;
}

/* Merges neighbours whose union is at least its own length behind `now`. That leaves a number of
 * roots that grows with the logarithm of the number of panels. */
static bool merge_far_roots(const term *t, instant now) {
  history *past = t->past;
  piece **roots = past->roots.data;
  size_t kept = 0;
  for (size_t k = 1; k < past->root_count; k++) {
    const span *first = &roots[kept]->span;
    const span *second = &roots[k]->span;
    bool joinable = t->memory.kind != DE3_KERNEL_PAIR || first->segment == second->segment;
    if (joinable && first->length + second->length <= instant_gap(second->end, now))
      roots[kept] = merged(t, roots[kept], roots[k]);
    else
      roots[++kept] = roots[k];
    if (!roots[kept])
      return false;
  }
  past->root_count = kept + 1;
  return true;
}

bool de3i_history_append(const term *t, span where, const basis *nodes, const double *integrand,
                         bool closes) {
  history *past = t->past;
  source *from = de3i_arena_take(past->memory, 1, sizeof *from);
  double *values = take_doubles(past->memory, t->g_width * nodes->m);
  piece *root = new_piece(
      t,
      (piece){
          .span = where, .source = from, .share = 1, .least_lag = -INFINITY, .most_lag = INFINITY});
  piece **roots =
      de3i_buffer_reserve(past->memory, &past->roots, past->root_count + 1, sizeof(piece *));
  if (!roots)
    return false;
  row_copy(t->g_width * nodes->m, integrand, values);
  *from = (source){where, nodes, values, closes};
  roots[past->root_count++] = root;
  return fill_from_source(t, root) &&
         (is_general(t) || is_fredholm(t) || merge_far_roots(t, where.end));
}
