/* OpenBLAS starts a thread for each core as it is loaded, before main. That costs more than most
 * solves do, and it hangs under a tight limit on address space. So the program loads it on one
 * core, and starts the threads for large systems only. OPENBLAS_NUM_THREADS and OMP_NUM_THREADS
 * turn all this off. */
#ifndef DE3_CLI_BLAS_THREADS_H
#define DE3_CLI_BLAS_THREADS_H

#include <stddef.h>

/* Gives the program its cores back: the first call in main. */
void restore_cores(void);

/* Under a limit on address space it starts none, and ends the program if OpenBLAS cannot fit. */
void prepare_blas(size_t unknowns);

#endif
