/* The state of one solve, which the parts of the engine share.
 *
 * On a panel the unknowns are the highest derivatives w at the nodes. Lower derivatives follow by
 * integration, in stages; the memory terms follow from those; and the equations give a residual.
 * All of them are rows of m values in one array: w, the stages, the variables, the memory terms. */
#ifndef DE3_ENGINE_SOLVER_H
#define DE3_ENGINE_SOLVER_H

#include "solvers/engine/options.h"
#include "solvers/engine/rows.h"
#include "solvers/engine/rule.h"
#include "solvers/engine/solution.h"
#include "solvers/engine/system.h"

#include <float.h>

/* No distance in time is smaller than this; it leaves room above underflow for products. */
#define SMALLEST_DISTANCE 1e-290

/* How a piece of work on a panel ended. A shorter panel may cure all but the last. */
typedef enum outcome {
  FINE,
  NOT_FINITE, /* at solver.trouble */
  REFUSED,    /* a callback asked for a retry */
  DIVERGED,   /* the iteration */
  UNRESOLVED, /* a kernel varies too fast for the panel */
  FATAL       /* solver.status says why */
} outcome;

/* What one pass asks of each panel. */
typedef struct accuracy {
  double rtol;
  double atol_factor; /* times the caller's atol */
  double soft;        /* a relative accuracy that holds even far below atol */
  double depth;       /* log(1 / tolerance), which sizes the grids */
  double quadrature;  /* relative, of the integrals of kernels */
  double nudge;       /* a deliberate relative perturbation, which shows what rounding does */
  double sinc_h;
  int radau_nodes;
} accuracy;

/* One integral with `width` components: a memory term, or a stage that gives lower derivatives. */
typedef struct term {
  de3_memory memory;
  void *kernel_user;
  size_t width, row;         /* its results are rows row .. row + width of the values */
  size_t g_width, g_row;     /* its integrand is these rows of the integrands */
  const size_t *sources;     /* the rows that the integrand copies, unless there is a g */
  const struct term *parent; /* of a stage: the stage that it integrates, or NULL for w */
  const double *weights;     /* on the panel, result = base + scale * weights * integrand */
  double scale;
  bool smooth; /* a lag kernel that is a whole power of the lag as that tends to 0 */
  struct de3_inverse *inverse;  /* of a kernel given by its transform */
  struct feature_map *features; /* of the kernel, by lag */
  struct rough_lags *rough;     /* of a lag kernel */
  struct local_rule *local;     /* on the panel itself */
  struct history *past;         /* on the panels before it */
} term;

typedef struct row_facts {
  size_t unknown;    /* of a row of w or of a stage */
  const term *stage; /* that produces it */
  double atol;       /* the caller's */
  double initial;
  instant carried; /* the constant of integration, summed with compensation */
  double peak;     /* the largest size so far in this pass */
  double edge;     /* the value where the last panel ended */
  double floor;    /* below this it is rounding error, and the soft accuracy does not apply */
} row_facts;

typedef struct time_batch {
  de3_times view;
  double *t, *from_left, *to_right;
  buffer storage;
} time_batch;

typedef struct panel {
  span span;
  panel_rule *rule;
  size_t m;
  bool opens, closes; /* it starts, or ends, at a break or an end */
  bool unchecked;     /* it is too near a singular point for its errors to matter */
  time_batch times;
  double *values, *base, *integrands, *residual;
  buffer storage;
} panel;

/* A DE3 panel's length, and its grid in multiples of what the accuracy suggests. */
typedef struct sinc_choice {
  double length;
  double fineness, left_depth, right_depth;
} sinc_choice;

typedef struct solver {
  const de3_system *system;
  const de3_options *options;
  arena lasting, passing; /* freed after the solve, and after each pass */
  rule_cache rules;

  size_t n, input_row, memory_row, rows, integrand_rows;
  size_t stage_count, term_count; /* the stages come first */
  term *terms;
  row_facts *facts;
  size_t *variable_rows, *output_rows;
  bool has_kernel, has_fredholm;

  buffer bounds; /* a, the breaks and b, in rising order */
  size_t segments;

  int pass;
  accuracy accuracy;
  size_t trials, trial_limit; /* panels tried in this pass */
  size_t work, work_limit;    /* in units of about one value of a kernel */
  int newton_panels, newton_stint;
  instant now;    /* where the next panel starts */
  size_t segment; /* that holds it */
  panel panel;
  double soft_size;    /* in a large system, the least size that the soft accuracy refers to */
  sinc_choice opening; /* what served at the start in the last pass; length 0 if nothing did */
  trajectory *path;
  double local_error;     /* the largest estimate in this pass, over what was allowed */
  double unseen;          /* see report.unseen */
  bool seen_growth;       /* a stiff panel of some pass had a growing mode */
  bool seen_unbounded;    /* some row is unbounded at a break or an end */
  bool barely_integrable; /* some singularity reaches below the shortest panel */

  struct feature_map *features;
  struct kernel_batch *kernel_batch;
  struct sampler *sampler;
  struct iteration *iteration;
  struct predictor *predictor;
  struct jacobian *jacobian;
  struct watch_list *watches;
  struct sweep *sweep; /* records the pass, for Fredholm terms */

  size_t *counts;
  double trouble; /* the time of the last NOT_FINITE or REFUSED */
  bool trouble_in_kernel;
  de3_status status;
  char message[MESSAGE_BYTES];
} solver;

static inline double *value_row(const solver *s, size_t row) {
  return s->panel.values + row * s->panel.m;
}

static inline double *base_row(const solver *s, size_t row) {
  return s->panel.base + row * s->panel.m;
}

static inline double *integrand_row(const solver *s, size_t row) {
  return s->panel.integrands + row * s->panel.m;
}

static inline double segment_start(const solver *s, size_t segment) {
  return ((const double *)s->bounds.data)[segment];
}

static inline double segment_end(const solver *s, size_t segment) {
  return segment_start(s, segment + 1);
}

static inline bool is_fredholm(const term *t) {
  return t->memory.flags & DE3_MEMORY_FREDHOLM;
}

static inline bool is_general(const term *t) {
  return t->memory.kind == DE3_KERNEL_GENERAL;
}

/* A plain integral: A gives it on the panel, and one number carries its past. */
static inline bool is_plain(const term *t) {
  return t->memory.kind == DE3_KERNEL_ONE && !is_fredholm(t);
}

/* The tolerance of this pass on a row of that size. */
static inline double hard_tolerance(const solver *s, size_t row, double size) {
  return s->facts[row].atol * s->accuracy.atol_factor + s->accuracy.rtol * size + 1e-290;
}

/* A solution far below atol may grow again, so it keeps a few digits, unless a memory term drowns
 * them in the errors of its past. */
static inline double soft_tolerance(const solver *s, size_t row, double size) {
  const row_facts *facts = &s->facts[row];
  return s->accuracy.soft * larger(size, s->soft_size) + s->accuracy.rtol * facts->peak +
         facts->floor;
}

/* The error that a panel may leave in a row of that size. */
static inline double allowed_error(const solver *s, size_t row, double size) {
  return smaller(hard_tolerance(s, row, size), soft_tolerance(s, row, size));
}

#endif
