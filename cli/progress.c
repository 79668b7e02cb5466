#include "cli/progress.h"

#include "cli/report.h"

#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <time.h>
#include <unistd.h>

static volatile sig_atomic_t interrupted;

typedef struct progress_bar {
  const de3_problem *problem;
  bool wanted;
  double next_drawing;
  int columns;   /* the most that it has covered */
  double origin; /* the first time reported: a, or b in a backward solve; NaN until then */
} progress_bar;

double seconds_now(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static void draw(progress_bar *bar, double t, int pass) {
  static const char full[] = "##############################";
  const int width = sizeof full - 1;
  double a = de3_problem_start(bar->problem), b = de3_problem_end(bar->problem);
  double fraction = fabs(t - bar->origin) / (b - a);
  int columns = fprintf(stderr, "\rpass %d [%-*.*s] %3.0f%%  %.12s = %-12.6g", pass, width,
                        (int)(fraction * width), full, 100 * fraction,
                        de3_problem_time_name(bar->problem), t);
  if (columns > bar->columns)
    bar->columns = columns;
  bar->next_drawing = seconds_now() + 0.1;
}

static int on_progress(double t, int pass, void *user) {
  progress_bar *bar = user;
  if (isnan(bar->origin))
    bar->origin = t;
  if (bar->wanted && seconds_now() >= bar->next_drawing)
    draw(bar, t, pass);
  return interrupted;
}

static void on_interrupt(int signal_number) {
  (void)signal_number;
  interrupted = 1;
}

de3_solution *solve_with_progress(const de3_problem *problem, de3_options *options, bool quiet) {
  progress_bar bar = {problem, !quiet && isatty(STDERR_FILENO), seconds_now() + 1, 0, NAN};
  struct sigaction before;
  struct sigaction during = {.sa_handler = on_interrupt, .sa_flags = SA_RESTART | SA_RESETHAND};
  sigemptyset(&during.sa_mask);
  sigaction(SIGINT, NULL, &before);
  if (before.sa_handler != SIG_IGN) /* as a shell arranges for a job in the background */
    sigaction(SIGINT, &during, NULL);

  de3_solution *solution = NULL;
  de3_options_set_progress(options, on_progress, &bar);
  de3_problem_solve(problem, options, &solution);
  de3_options_set_progress(options, NULL, NULL);

  sigaction(SIGINT, &before, NULL);
  if (bar.columns)
    fprintf(stderr, "\r%*s\r", bar.columns, "");
  if (!solution)
    exit_out_of_memory();
  return solution;
}
