#include "problems/language/runtime/discrepancy.h"

#include "problems/language/algebra/range.h"

#include <math.h>

static void go_from_end(const de3i_discrepancy *ways, bool left, double distance) {
  const de3i_machine *machine = ways->machine;
  de3i_expansion from = {left ? ways->at->left : ways->at->right, left ? 1 : -1, machine->series,
                         false};
  de3i_set_anchor(ways->guard->formula, from.anchor, machine->offsets);
  de3i_move_by(ways->guard->formula, &from, distance, machine->offsets);
}

/* For each result, by its step: the way that serves the point, less the way from the far end.
 * Between two ends it is always left less right, lest a bias cancel over the two halves. */
static const double *gaps_at(const de3i_discrepancy *ways, double from_left, double to_right) {
  const de3i_result *first = ways->guard->results, *end = first + ways->guard->result_count;
  const de3i_offset *x = ways->machine->offsets;
  double *gaps = ways->machine->values;
  bool left = from_left <= to_right;
  bool plain = fmin(from_left, to_right) >= ways->reach[left ? 0 : 1].radius;
  if (plain) {
    de3i_value_at(ways->guard->formula, ways->at->left + from_left, gaps);
  } else {
    go_from_end(ways, left, fmin(from_left, to_right));
    for (const de3i_result *r = first; r < end; r++)
      gaps[r->step] = x[r->step].value;
  }
  go_from_end(ways, !left, fmax(from_left, to_right));
  for (const de3i_result *r = first; r < end; r++) {
    double gap = (plain || left ? 1 : -1) * (gaps[r->step] - x[r->step].value);
    gaps[r->step] = isfinite(gap) ? gap : 0;
  }
  return gaps;
}

/* The second largest, since one probe may fall next to a zero of the formula. */
double de3i_discrepancy_size(const de3i_discrepancy *ways) {
  static const double shares[] = {0.2078795763507619, 0.3010299956639812, 0.4342944819032518,
                                  0.5403023058681398, 0.6931471805599453, 0.7390851332151607};
  const de3i_result *first = ways->guard->results, *end = first + ways->guard->result_count;
  double length = ways->at->right - ways->at->left, largest = 0, second = 0;
  for (size_t k = 0; k < sizeof shares / sizeof *shares; k++) {
    double distance = shares[k] * length, size = 0;
    const double *gaps = gaps_at(ways, distance, length - distance);
    for (const de3i_result *r = first; r < end; r++)
      size = fmax(size, fabs(gaps[r->step] / ways->machine->offsets[r->step].value));
    second = fmax(second, fmin(size, largest));
    largest = fmax(largest, size);
  }
  return second;
}

double de3i_discrepancy_weight(const de3_times *at, size_t i) {
  const double least_arch = 1e-4; /* at which the weight is not worth the work */
  double length = at->right - at->left;
  double arch = 4 * (at->from_left[i] / length) * (at->to_right[i] / length);
  return arch > least_arch ? arch * arch : 0;
}

void de3i_add_discrepancy(const de3i_discrepancy *ways, const de3i_chunk *chunk) {
  const de3i_result *first = ways->guard->results, *end = first + ways->guard->result_count;
  const de3_times *at = ways->at;
  for (size_t lane = 0; lane < chunk->lanes; lane++) {
    size_t i = de3i_point_of(chunk, lane);
    double weight = de3i_discrepancy_weight(at, i);
    if (weight == 0)
      continue;
    const double *gaps = gaps_at(ways, at->from_left[i], at->to_right[i]);
    for (const de3i_result *r = first; r < end; r++)
      ways->machine->registers[(size_t)r->target * chunk->lanes + lane] += weight * gaps[r->step];
  }
}
