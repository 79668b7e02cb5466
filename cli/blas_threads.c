#define _GNU_SOURCE
#include "cli/blas_threads.h"

#include <limits.h> /* defines __GLIBC__, whose loader runs .preinit_array with the environment */

/* Sanitizers start up in .preinit_array themselves. */
#if defined(__GLIBC__) && !defined(DE3_SANITIZED)

#include <cblas.h>
#include <sched.h>
#include <stdbool.h>
#include <string.h>
#include <sys/resource.h>

enum { UNKNOWNS_WORTH_THREADS = 400 };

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

void start_blas_threads_for(size_t unknowns) {
  struct rlimit space;
  if (narrowed && unknowns >= UNKNOWNS_WORTH_THREADS && getrlimit(RLIMIT_AS, &space) == 0 &&
      space.rlim_cur == RLIM_INFINITY)
    openblas_set_num_threads(CPU_COUNT(&cores));
}

#else

void restore_cores(void) {}

void start_blas_threads_for(size_t unknowns) {
  (void)unknowns;
}

#endif
