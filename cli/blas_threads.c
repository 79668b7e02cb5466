#define _GNU_SOURCE
#include "cli/blas_threads.h"

#include <limits.h> /* defines __GLIBC__, whose loader runs .preinit_array with the environment */

/* Sanitizers start up in .preinit_array themselves. */
#if defined(__GLIBC__) && !defined(DE3_SANITIZED)

#include "cli/report.h"

#include <cblas.h>
#include <lapacke.h>
#include <sched.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

enum { UNKNOWNS_WORTH_THREADS = 400, BLAS_BUFFER_MIB = 128 };

static cpu_set_t cores;
static bool narrowed;

static bool starts_with(const char *text, const char *start) {
  return strncmp(text, start, strlen(start)) == 0;
}

/* OpenBLAS sizes its pool by the cores that the process may use. setenv would not last here. */
static void narrow_cores(int count, char **words, char **environment) {
  (void)count;
  (void)words;
  for (; *environment; environment++)
    if (starts_with(*environment, "OPENBLAS_NUM_THREADS=") ||
        starts_with(*environment, "OMP_NUM_THREADS="))
      return;
  int core = sched_getcpu();
  if (core < 0 || sched_getaffinity(0, sizeof cores, &cores) != 0)
    return;
  cpu_set_t one;
  CPU_ZERO(&one);
  CPU_SET(core, &one);
  narrowed = sched_setaffinity(0, sizeof one, &one) == 0;
}

typedef void (*initialiser)(int, char **, char **);
__attribute__((section(".preinit_array"), used)) static initialiser before_libraries = narrow_cores;

void restore_cores(void) {
  if (narrowed)
    sched_setaffinity(0, sizeof cores, &cores);
}

/* OpenBLAS retries for ever when it cannot map its buffer, so see that there is room, and make it
 * take the buffer before the solver can fill the space. */
static void reserve_blas_buffer(void) {
  free(resize(NULL, BLAS_BUFFER_MIB + 1, 1 << 20));
  LAPACKE_dgetrf_work(LAPACK_COL_MAJOR, 1, 1, &(double){1}, 1, &(lapack_int){0});
}

void prepare_blas(size_t unknowns) {
  struct rlimit space;
  if (getrlimit(RLIMIT_AS, &space) == 0 && space.rlim_cur != RLIM_INFINITY)
    reserve_blas_buffer();
  else if (narrowed && unknowns >= UNKNOWNS_WORTH_THREADS)
    openblas_set_num_threads(CPU_COUNT(&cores));
}

#else

void restore_cores(void) {}

void prepare_blas(size_t unknowns) {
  (void)unknowns;
}

#endif
