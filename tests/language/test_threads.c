/* Threads may share a problem. */
#include "tests/language/texts.h"

#include <pthread.h>

enum { THREADS = 4 };

typedef struct job {
  const de3_problem *problem;
  de3_status status;
  double value;
} job;

static void *solve(void *argument) {
  job *x = argument;
  de3_solution *solution;
  x->status = de3_problem_solve(x->problem, NULL, &solution);
  de3_solution_eval(solution, 1, &(double){0.9}, &x->value);
  de3_solution_free(solution);
  return NULL;
}

START_TEST(concurrent_solves_equal_the_serial_one) {
  de3_problem *problem = parsed("t in [0, 1]; u = sqrt(1 - t) + invlaplace(1/(p + 1), p, t) - "
                                "int(u(s)^2*(1 - exp(s - t)), s)");
  job serial = {.problem = problem}, jobs[THREADS];
  pthread_t threads[THREADS];
  solve(&serial);
  for (int i = 0; i < THREADS; i++) {
    jobs[i] = (job){.problem = problem};
    ck_assert_int_eq(pthread_create(&threads[i], NULL, solve, &jobs[i]), 0);
  }
  for (int i = 0; i < THREADS; i++) {
    pthread_join(threads[i], NULL);
    ck_assert(jobs[i].status == DE3_OK && jobs[i].value == serial.value);
  }
  de3_problem_free(problem);
}
END_TEST

int main(void) {
  return RUN_TESTS(concurrent_solves_equal_the_serial_one);
}
