/* The difference of two passes measures the error of the coarser, and the finer is returned. Odd
 * passes are perturbed at the level of rounding, so that the difference also shows how the problem
 * amplifies that. */
#include "solvers/engine/control.h"

#include "solvers/engine/accuracy.h"
#include "solvers/engine/compare.h"
#include "solvers/engine/failure.h"
#include "solvers/engine/fredholm.h"
#include "solvers/engine/march.h"

#include <stdint.h>

enum { MOST_PASSES = 8, WORK_PER_PANEL = 4000 };

#define FIRST_FACTOR 0.3
#define NEXT_FACTOR 0.05

static size_t saturated(double x) {
  return x < (double)(SIZE_MAX / 2) ? (size_t)x : SIZE_MAX / 2;
}

/* Past the second pass, work that soars means that the tolerance has sunk into noise. */
static void set_limits(solver *s) {
  double panels = (double)s->options->max_panels;
  double work = panels * WORK_PER_PANEL * (1 + (double)s->n / 50) + 1e8;
  if (s->pass > 2) {
    panels = smaller(panels, 2000 + 30 * (double)s->trials);
    work = smaller(work, 3e7 + 30 * (double)s->work);
  }
  s->trial_limit = saturated(panels);
  s->work_limit = saturated(work);
  s->trials = s->work = 0;
}

static de3_status run_pass(solver *s, double factor, trajectory *path) {
  s->pass++;
  s->counts[DE3_COUNT_PASSES]++;
  s->path = path;
  s->status = DE3_OK;
  de3i_set_accuracy(s, factor);
  set_limits(s);
  (void)(s->has_fredholm ? de3i_march_with_fredholm(s) : de3i_march(s));
  return s->status;
}

/* Failures that a finer pass could not mend, or must not try to. */
static bool is_final(de3_status status) {
  return status == DE3_CANCELLED || status == DE3_CALLBACK_FAILED || status == DE3_WORK_LIMIT ||
         status == DE3_OUT_OF_MEMORY;
}

static const char *advice(const solver *s, const report *r) {
  if (s->options->grid_h > 0)
    return "refine the fixed grid, or let it adapt";
  if (s->barely_integrable)
    return "an integral diverges at a break or an end, or converges there too slowly for double "
           "precision";
  if (r->error < 1e-14 && s->options->rtol < 1e-14)
    return "that is the limit of double precision; loosen the tolerance";
  if (s->unseen > r->error / 4)
    return "the data are singular at a break or an end, nearer than double precision can follow "
           "them; loosen the tolerance, or in a callback use from_left and to_right";
  if (s->has_fredholm)
    return "the equation is singular or nearly so, as at an eigenvalue of its Fredholm term";
  if (s->system->form == DE3_FORM_FIRST_KIND)
    return "an equation of the first kind amplifies rounding errors; loosen the tolerance";
  return "rounding errors are amplified too much, by chaos, instability or cancellation; loosen "
         "the tolerance or shorten the interval";
}

static void conclude(solver *s, const report *r, double ratio) {
  if (ratio <= 1) {
    de3i_fail(s, DE3_OK, "solved, with an estimated error of %s", de3i_number(r->error, 2).text);
    return;
  }
  bool partly = !isnan(r->valid_until);
  de3i_fail(s, DE3_TOLERANCE_NOT_REACHED,
            "tolerance not reached: the estimated error is %s, and the tolerance holds %s%s; %s",
            de3i_number(r->error, 2).text, partly ? "up to " : "nowhere",
            partly ? de3i_place(s, r->valid_until).text : "", advice(s, r));
}

static void solve_unverified(solver *s, de3_solution *solution) {
  const de3_options *options = s->options;
  report *r = &solution->report;
  de3_status status = run_pass(s, 1, &solution->answer);
  if (!solution->answer.count)
    return;
  r->error = s->local_error * larger(s->accuracy.rtol, options->atol) + s->unseen + DBL_EPSILON;
  bool met = s->local_error <= 1 && s->unseen <= options->rtol + options->atol;
  r->valid_until = met ? de3i_trajectory_end(&solution->answer) : NAN;
  if (status == DE3_OK && met)
    de3i_fail(s, DE3_OK, "solved under local control; the global error is unverified");
  else if (status == DE3_OK)
    conclude(s, r, INFINITY);
}

/* The answer becomes the check, and the fresh pass the answer. */
static void promote(de3_solution *solution, trajectory *fresh) {
  trajectory oldest = solution->check;
  solution->check = solution->answer;
  solution->answer = *fresh;
  *fresh = oldest;
}

typedef struct standing {
  double factor;
  double ratio, ratio_before; /* of the last two comparisons of whole passes */
  bool answer_is_whole, answer_is_tightest;
} standing;

static bool should_stop(const solver *s, const standing *so_far, bool both_tightest) {
  /* After passes that were far apart, or often, two may agree by chance; one more must confirm it.
   */
  bool doubted = isfinite(so_far->ratio_before) && so_far->ratio_before > (s->pass > 3 ? 1 : 10);
  if (so_far->ratio <= 1)
    return so_far->ratio < 0.01 || !doubted;
  if (s->pass >= MOST_PASSES || s->options->grid_h > 0)
    return true;
  /* atol and the soft accuracy go on tightening after rtol, and may still help. */
  bool improving = so_far->ratio < so_far->ratio_before / 10 && s->accuracy.soft > 1e-12;
  return s->pass % 2 == 0 && both_tightest && !improving;
}

/* Runs one more pass. False when the solve is over. */
static bool improve(solver *s, de3_solution *solution, trajectory *fresh, standing *so_far) {
  report *r = &solution->report;
  de3_status status = run_pass(s, so_far->factor, fresh);
  if (status != DE3_OK && isfinite(so_far->ratio) &&
      (!is_final(status) || status == DE3_WORK_LIMIT)) {
    conclude(s, r, so_far->ratio);
    return false;
  }
  if (is_final(status))
    return false;
  promote(solution, fresh);
  comparison found;
  if (!de3i_compare(s, &solution->answer, &solution->check, &found)) {
    de3i_fail_for_memory(s);
    return false;
  }
  r->verified = !isnan(found.error);
  r->error = found.error;
  r->valid_until = found.valid_until;
  if (status != DE3_OK)
    return false;
  bool both_tightest = so_far->answer_is_tightest && de3i_is_tightest(&s->accuracy);
  so_far->ratio_before = so_far->ratio;
  so_far->ratio = so_far->answer_is_whole ? smaller(found.ratio, DBL_MAX) : INFINITY;
  so_far->factor *=
      so_far->answer_is_whole ? clamp(3 / so_far->ratio, 1e-6, NEXT_FACTOR) : NEXT_FACTOR;
  bool compared = so_far->answer_is_whole;
  so_far->answer_is_whole = true;
  so_far->answer_is_tightest = de3i_is_tightest(&s->accuracy);
  if (!compared || !should_stop(s, so_far, both_tightest))
    return true;
  conclude(s, r, so_far->ratio);
  return false;
}

void de3i_solve_to_tolerance(solver *s, de3_solution *solution) {
  if (!s->options->global_check) {
    solve_unverified(s, solution);
    return;
  }
  de3_status status = run_pass(s, FIRST_FACTOR, &solution->answer);
  standing so_far = {FIRST_FACTOR * NEXT_FACTOR, INFINITY, INFINITY, status == DE3_OK,
                     de3i_is_tightest(&s->accuracy)};
  trajectory fresh = solution->check;
  for (bool more = !is_final(status); more;)
    more = improve(s, solution, &fresh, &so_far);
  de3i_trajectory_clear(&fresh);
}
