/* A solution as bytes: a header, the report, the breaks, then the panels of both passes. */
#include "solvers/engine/problem/problem.h"
#include "solvers/engine/results/solution.h"
#include <de3/system.h>

#include <stdint.h>
#include <string.h>

typedef struct packed_header {
  char release[16];
  uint64_t checksum; /* of all that follows it */
  size_t n, answer_panels, check_panels;
} packed_header;

typedef struct packed_panel {
  instant start, end;
  double h;
  int kind, m, left, unresolved;
} packed_panel;

static const char release[16] = "de3 " DE3_VERSION;

/* FNV-1a */
static uint64_t checksum(size_t size, const unsigned char *bytes) {
  uint64_t sum = 14695981039346656037U;
  for (size_t i = offsetof(packed_header, n); i < size; i++)
    sum = (sum ^ bytes[i]) * 1099511628211U;
  return sum;
}

/* With bytes NULL, it only measures. */
typedef struct writer {
  char *bytes;
  size_t size;
} writer;

static void put(writer *w, const void *data, size_t size) {
  if (w->bytes && size)
    memcpy(w->bytes + w->size, data, size);
  w->size += size;
}

static void put_trajectory(writer *w, const trajectory *path) {
  for (size_t k = 0; k < path->count; k++) {
    const stored_panel *panel = trajectory_panel(path, k);
    basis_shape shape = panel->nodes->shape;
    packed_panel packed = {panel->start, panel->end, shape.h,          (int)shape.kind,
                           shape.m,      shape.left, panel->unresolved};
    put(w, &packed, sizeof packed);
    put(w, panel->values, stored_values(path->n, panel->nodes) * sizeof(double));
  }
}

static size_t put_solution(const de3_solution *solution, writer w) {
  packed_header header = {"", 0, solution->answer.n, solution->answer.count, solution->check.count};
  memcpy(header.release, release, sizeof release);
  put(&w, &header, sizeof header);
  put(&w, &solution->report, sizeof solution->report);
  put(&w, solution->breaks, solution->report.counts[DE3_COUNT_BREAKS] * sizeof(double));
  put_trajectory(&w, &solution->answer);
  put_trajectory(&w, &solution->check);
  return w.size;
}

size_t de3_solution_pack(const de3_solution *solution, size_t capacity, void *bytes) {
  if (!solution)
    return 0;
  size_t size = put_solution(solution, (writer){0});
  if (bytes && size <= capacity) {
    put_solution(solution, (writer){bytes, 0});
    uint64_t sum = checksum(size, bytes);
    memcpy((char *)bytes + offsetof(packed_header, checksum), &sum, sizeof sum);
  }
  return size;
}

typedef struct reader {
  const char *bytes;
  size_t left;
} reader;

static bool get(reader *r, void *data, size_t size) {
  if (!data || size > r->left)
    return false;
  memcpy(data, r->bytes, size);
  r->bytes += size;
  r->left -= size;
  return true;
}

static bool is_sound(const packed_panel *p) {
  if (!(instant_gap(p->start, p->end) > 0) || p->m < 3)
    return false;
  if (p->kind == BASIS_RADAU_WITH_START)
    return p->m <= MAX_POLYNOMIAL_NODES;
  return p->kind == BASIS_DE3 && p->m <= 2 * MAX_GRID_NODES && p->left > 0 && p->left < p->m &&
         p->h > 0 && p->h * p->left < 6.1 && p->h * (p->m - 1 - p->left) < 6.1;
}

static bool get_trajectory(reader *r, size_t count, trajectory *path) {
  for (size_t k = 0; k < count; k++) {
    packed_panel packed;
    if (!get(r, &packed, sizeof packed) || !is_sound(&packed))
      return false;
    basis_shape shape = {(basis_kind)packed.kind, packed.m, packed.left, packed.h};
    stored_panel *panel = de3i_trajectory_append(path, packed.start, packed.end, shape);
    if (!panel || !get(r, panel->values, stored_values(path->n, panel->nodes) * sizeof(double)))
      return false;
    panel->unresolved = packed.unresolved != 0;
  }
  return true;
}

static bool get_solution(reader *r, const packed_header *header, de3_solution *solution) {
  if (!get(r, &solution->report, sizeof solution->report))
    return false;
  solution->report.message[MESSAGE_BYTES - 1] = '\0';
  size_t breaks = solution->report.counts[DE3_COUNT_BREAKS];
  if (breaks > r->left / sizeof(double))
    return false;
  solution->breaks = take_doubles(&solution->answer.memory, breaks);
  return get(r, solution->breaks, breaks * sizeof(double)) &&
         get_trajectory(r, header->answer_panels, &solution->answer) &&
         get_trajectory(r, header->check_panels, &solution->check) && r->left == 0;
}

de3_status de3_solution_unpack(size_t size, const void *bytes, de3_solution **solution) {
  const char *foreign = "the bytes are not a solution that this release packed";
  reader r = {bytes, size};
  packed_header header;
  if (!solution || !bytes || !get(&r, &header, sizeof header) ||
      memcmp(header.release, release, sizeof release) != 0 ||
      header.checksum != checksum(size, bytes) || header.n > DE3_MAX_UNKNOWNS)
    return de3_solution_new_failure(DE3_INVALID_ARGUMENT, foreign, solution);
  *solution = de3i_solution_new(header.n, 0);
  if (!*solution)
    return DE3_OUT_OF_MEMORY;
  if (get_solution(&r, &header, *solution))
    return DE3_OK;
  bool starved = (*solution)->budget.failure != DE3_OK;
  de3_solution_free(*solution);
  return de3_solution_new_failure(starved ? DE3_OUT_OF_MEMORY : DE3_INVALID_ARGUMENT,
                                  starved ? NULL : foreign, solution);
}
