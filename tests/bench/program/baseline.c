/* The method as one would first write it: the paper's grid, the Nystrom matrix A_ij K(t_i, t_j),
 * LAPACK, and one sinc call for each node and point. What is plainly constant is computed once. */
#include "tests/bench/program/bench.h"

#include <gsl/gsl_sf_expint.h>
#include <lapacke.h>
#include <math.h>
#include <stdlib.h>

enum { LARGEST_N = 200, MOST_NODES = 2 * LARGEST_N + 1 };

/* The nodes phi(jh), j = -n .. n, on (0, 1). */
typedef struct grid {
  int n, m;
  double h, t[MOST_NODES], weight[MOST_NODES];
} grid;

static double sinc(double x) {
  return x == 0 ? 1 : sin(M_PI * x) / (M_PI * x);
}

/* h = log(2 d n / mu) / n, with the widest strip, d = pi / 2, and a bounded integrand, mu = 1. */
static void make_grid(int n, grid *g) {
  g->n = n;
  g->m = 2 * n + 1;
  g->h = log(M_PI * n) / n;
  for (int j = 0; j < g->m; j++) {
    double u = (j - n) * g->h, e = exp(-M_PI * sinh(u));
    g->t[j] = 1 / (1 + e);
    g->weight[j] = g->h * M_PI * cosh(u) * g->t[j] / (1 + 1 / e);
  }
}

static bool solve(const plain_volterra *equation, const grid *g, double *u) {
  int m = g->m;
  double *matrix = malloc(sizeof *matrix * m * m), sigma[MOST_NODES];
  if (!matrix)
    return false;
  for (int k = 0; k < m; k++) {
    sigma[k] = gsl_sf_Si(M_PI * k) / M_PI;
    u[k] = equation->f(g->t[k]);
  }
  for (int j = 0; j < m; j++)
    for (int i = 0; i < m; i++) {
      double a = (0.5 + (i >= j ? sigma[i - j] : -sigma[j - i])) * g->weight[j];
      matrix[i + j * m] = (i == j) - a * equation->kernel(g->t[i], g->t[j]);
    }
  lapack_int pivots[MOST_NODES];
  lapack_int info = LAPACKE_dgesv_work(LAPACK_COL_MAJOR, m, 1, matrix, m, pivots, u, m);
  free(matrix);
  return info == 0;
}

/* The line through the two end values, plus the sinc series of what remains. */
static double evaluate(const grid *g, const double *u, double t) {
  double first = u[0], last = u[g->m - 1], sum = first + (last - first) * t;
  if (t <= 0 || t >= 1)
    return sum;
  double z = asinh(log(t / (1 - t)) / M_PI) / g->h;
  for (int j = 0; j < g->m; j++)
    sum += (u[j] - first - (last - first) * g->t[j]) * sinc(z - (j - g->n));
  return sum;
}

bool run_baseline(job *work) {
  const problem *p = work->problem;
  if (!p->plain)
    return false;
  work->failure = "n is out of range";
  if (work->setting[0] < 1 || work->setting[0] > LARGEST_N)
    return true;
  grid g;
  double u[MOST_NODES] = {0};
  make_grid((int)work->setting[0], &g);
  work->failure = solve(p->plain, &g, u) ? NULL : "the linear solve failed";
  for (size_t i = 0; i < p->count; i++)
    work->y[i] = evaluate(&g, u, work->t[i]);
  return true;
}
