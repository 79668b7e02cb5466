/* Status codes and the version. */
#ifndef DE3_STATUS_H
#define DE3_STATUS_H

#define DE3_VERSION "0.2.0"

#if defined(__GNUC__)
#define DE3_API __attribute__((visibility("default")))
#else
#define DE3_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* Later releases may add codes; every code but DE3_OK is a failure. */
typedef enum de3_status {
  DE3_OK = 0,
  DE3_TOLERANCE_NOT_REACHED = 1, /* the best answer and its error are still returned */
  DE3_BLOW_UP = 2,               /* the solution grows without bound */
  DE3_DIVERGENT = 3,             /* an integral does not exist */
  DE3_NOT_FINITE = 4,            /* the data gave NaN or an infinity */
  DE3_NO_CONVERGENCE = 5,        /* no panel, however short, could be solved */
  DE3_NO_SOLUTION = 6,           /* the data admit no solution */
  DE3_INVERSION_FAILED = 7,      /* a Laplace transform cannot be inverted reliably */
  DE3_WORK_LIMIT = 8,            /* the limit on panels, work or memory was reached */
  DE3_CANCELLED = 9,             /* the progress callback asked to stop */
  DE3_CALLBACK_FAILED = 10,      /* a callback returned a failure */
  DE3_INVALID_ARGUMENT = 11,
  DE3_INVALID_TEXT = 12, /* a mistake in a typed problem */
  DE3_OUT_OF_MEMORY = 13
} de3_status;

/* A short fixed phrase, such as "tolerance not reached". Never NULL. */
DE3_API const char *de3_status_string(de3_status status);

/* DE3_VERSION of the library that is linked. */
DE3_API const char *de3_version(void);

#ifdef __cplusplus
}
#endif
#endif
