/* A solve that Ctrl-C can stop, with a progress bar on a terminal after a second. */
#ifndef DE3_CLI_PROGRESS_H
#define DE3_CLI_PROGRESS_H

#include <de3/text.h>
#include <stdbool.h>

/* The first Ctrl-C cancels the solve, which keeps what it has; the second ends the program.
 * The solution is never NULL. */
de3_solution *solve_with_progress(const de3_problem *problem, de3_options *options, bool quiet);

/* Seconds on a clock that only goes forward. */
double seconds_now(void);

#endif
