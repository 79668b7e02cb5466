/* The steps of a Laplace inversion, and what they share. docs/laplace.md gives the method.
 *
 * survey.c finds a line Re p = abscissa right of every singularity; asymptote.c reads the
 * behaviour at t -> 0 from large p, which series.c may extend; bromwich.c integrates along a line;
 * tabulate.c fills the table; path.c turns F along a straight path into polynomials for all of
 * them. */
#ifndef DE3_SOLVERS_LAPLACE_INVERSION_H
#define DE3_SOLVERS_LAPLACE_INVERSION_H

#include "src/constants.h"

#include <complex.h>
#include <de3/laplace.h>
#include <stdbool.h>

enum {
  DE3I_TERMS = 24,        /* nodes of an arc of F, and of a piece of the table */
  DE3I_MAX_OCTAVES = 2100 /* the range of a double */
};

/* Relative noise that is no more than the rounding of pow and exp. */
#define DE3I_CLEAN 1e-13

/* The survey ends where F is this small beside its reference. */
#define DE3I_VANISHED 1e-40

/* f below the table: t^exponent (scale + slope log t), with t in units of `unit`. */
typedef struct de3i_asymptote {
  double unit, exponent, scale, slope;
} de3i_asymptote;

typedef struct de3i_piece {
  double c[DE3I_TERMS];
  double error; /* absolute */
} de3i_piece;

/* (2^e, 2^(e+1)] in 2^depth equal pieces, each with `terms` Chebyshev coefficients. */
typedef struct de3i_octave {
  de3i_piece *pieces; /* those that start within the length */
  size_t count;
  int depth, terms;
  double mass, error; /* the integrals of |f| and of |its error| */
} de3i_octave;

struct de3_inverse {
  de3_status status;
  char message[320];
  double length, error, abscissa;
  int top;   /* octaves[k] ends at 2^(top - k) */
  int count; /* of octaves */
  de3i_octave *octaves;
  de3i_asymptote asymptote;
  double asymptote_error; /* relative */
  bool decays_slowly;     /* F does, like a power of log p or a small power of p */
};

/* F(centre + half x) = sum of c[n] P_n(x) on [-1, 1], in Legendre polynomials. */
typedef struct de3i_arc {
  double complex centre, half;
  double complex values[DE3I_TERMS], c[DE3I_TERMS];
  double size, noise; /* of the values */
  int terms;          /* coefficients above the noise */
  bool flat;          /* the series ends in noise, not in decay */
} de3i_arc;

typedef struct de3i_path {
  de3i_arc *arcs;
  size_t count, capacity;
} de3i_path;

typedef enum de3i_trace {
  DE3I_TRACED,
  DE3I_TRACE_NOT_FINITE,
  DE3I_TRACE_SINGULAR, /* a jump or a singularity on the path */
  DE3I_TRACE_TOO_LONG, /* F oscillates without end */
  DE3I_TRACE_ABORTED   /* the inverse holds the status */
} de3i_trace;

/* What a walk up one line has shown. Frequencies are imaginary parts of p. */
typedef struct de3i_survey {
  int octaves;                    /* F is known up to the frequency 2^octaves / span */
  double rough;                   /* above this frequency, one arc an octave resolves F */
  double reference;               /* min(1, max |F|): what a small F is compared with */
  bool negligible;                /* F does not matter past the last octave */
  de3i_trace ending;              /* DE3I_TRACED when range or rounding ended the walk */
  double noise[DE3I_MAX_OCTAVES]; /* relative, in each octave */
  double steps[DE3I_MAX_OCTAVES]; /* jumps in F up to this size are rounding */
} de3i_survey;

/* F = z^power times a Legendre series in (z - centre) / half, where z = 1 / sqrt(p). It stands in
 * for the callback once a part of p is above `from`. No terms: there is none. */
typedef struct de3i_series {
  double from, centre, half;
  int power, terms;
  double c[DE3I_TERMS];
  double error; /* absolute */
} de3i_series;

typedef struct de3i_inversion {
  de3_complex_function transform;
  void *user;
  de3_inverse *inverse;
  double span; /* 2^top, the length rounded up to a power of two */
  double nodes[DE3I_TERMS], weights[DE3I_TERMS];
  double to_legendre[DE3I_TERMS][DE3I_TERMS]; /* [node][degree] */
  de3i_survey survey;
  double real_values[DE3I_MAX_OCTAVES]; /* F(abscissa + 2^k / span) */
  double asymptotic_lag;                /* the asymptote is as good as the table below this */
  de3i_series series;
  de3i_path scratch;
} de3i_inversion;

/* F along Re p = sigma, from the real axis up. */
typedef struct de3i_line {
  de3i_path path;
  double sigma;
} de3i_line;

/* Records the first failure, and returns false. */
#if defined(__GNUC__)
__attribute__((format(printf, 3, 4)))
#endif
bool de3i_inverse_fail(de3_inverse *inverse, de3_status status, const char *format, ...);

/* NULL when out of memory. */
de3i_inversion *de3i_inversion_new(de3_complex_function transform, void *user,
                                   de3_inverse *inverse);
void de3i_inversion_free(de3i_inversion *job);

/* values = F at up to DE3I_TERMS points. A retry counts as a value that is not finite. */
de3i_trace de3i_transform_at(de3i_inversion *job, int count, const double complex *p,
                             double complex *values);

/* Appends arcs that resolve F from `from` to `to`, to rounding or to the absolute error `enough`.
 */
de3i_trace de3i_path_extend(de3i_inversion *job, de3i_path *path, double complex from,
                            double complex to, double enough);

/* Sets the inverse's abscissa, and the survey of the line next to it. */
bool de3i_find_abscissa(de3i_inversion *job, double given);

/* Where F overflows too soon, extends the survey and real_values if a series fits. */
bool de3i_continue_by_series(de3i_inversion *job);
double complex de3i_series_at(const de3i_series *series, double complex p);

bool de3i_fit_asymptote(de3i_inversion *job);
double de3i_asymptote_at(const de3i_asymptote *asymptote, double t);

/* The integral of |f - asymptote| below the lag, as far as F on the real axis shows it. */
double de3i_asymptote_error(const de3i_inversion *job, double lag);

/* Traces Re p = abscissa + offset, for times from `shortest` up. */
de3i_trace de3i_line_trace(de3i_inversion *job, de3i_line *line, double offset, double shortest);

/* f at DE3I_TERMS times within one octave, which starts at `start`. */
void de3i_line_invert(const de3i_line *line, double start, const double *t, double *f);

/* The rounding error of f(t) exp(-sigma t) in that octave, and the highest frequency in it. */
double de3i_line_noise(const de3i_line *line, double start);
double de3i_line_bandwidth(const de3i_line *line, double start);

/* Fills the octaves, and sets the inverse's error. */
bool de3i_tabulate(de3i_inversion *job);

/* de3_inverse_eval with no checks, for a table that is still being filled. */
void de3i_table_eval(const de3_inverse *inverse, size_t count, const double *x, double *out);

#endif
