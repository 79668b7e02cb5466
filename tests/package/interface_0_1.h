/* The interface of de3 0.1.0, without its comments. Programs built on it must keep running on every
 * libde3.so.0, so this file never changes. */
#ifndef DE3_INTERFACE_0_1_H
#define DE3_INTERFACE_0_1_H

#include <stddef.h>

typedef enum de3_status {
  DE3_OK = 0,
  DE3_TOLERANCE_NOT_REACHED = 1,
  DE3_BLOW_UP = 2,
  DE3_DIVERGENT = 3,
  DE3_NOT_FINITE = 4,
  DE3_NO_CONVERGENCE = 5,
  DE3_NO_SOLUTION = 6,
  DE3_INVERSION_FAILED = 7,
  DE3_WORK_LIMIT = 8,
  DE3_CANCELLED = 9,
  DE3_CALLBACK_FAILED = 10,
  DE3_INVALID_ARGUMENT = 11,
  DE3_INVALID_TEXT = 12,
  DE3_OUT_OF_MEMORY = 13
} de3_status;
const char *de3_status_string(de3_status status);
const char *de3_version(void);

enum { DE3_CALLBACK_OK = 0, DE3_CALLBACK_RETRY = 1, DE3_CALLBACK_STOP = -1 };
typedef struct de3_times {
  size_t count;
  const double *t;
  const double *from_left;
  const double *to_right;
  double left;
  double right;
} de3_times;
typedef int (*de3_function)(const de3_times *at, const double *x, double *out, void *user);
typedef int (*de3_lag_function)(size_t count, const double *lag, double *out, void *user);
typedef int (*de3_pair_function)(const de3_times *t, const de3_times *s, const double *lag,
                                 const double *x, double *out, void *user);
typedef struct de3_complex {
  double re, im;
} de3_complex;
typedef int (*de3_complex_function)(size_t count, const de3_complex *p, de3_complex *out,
                                    void *user);

typedef struct de3_options de3_options;
typedef enum de3_rule { DE3_RULE_AUTO = 0, DE3_RULE_DE3 = 1 } de3_rule;
typedef int (*de3_progress_function)(double t, int pass, void *user);
de3_options *de3_options_new(void);
de3_options *de3_options_copy(const de3_options *options);
void de3_options_free(de3_options *options);
de3_status de3_options_set_tolerance(de3_options *options, double rtol, double atol);
void de3_options_get_tolerance(const de3_options *options, double *rtol, double *atol);
de3_status de3_options_set_atols(de3_options *options, size_t n, const double *atol);
de3_status de3_options_set_output_times(de3_options *options, size_t count, const double *t);
de3_status de3_options_add_breaks(de3_options *options, size_t count, const double *t);
de3_status de3_options_set_rule(de3_options *options, de3_rule rule);
de3_status de3_options_set_global_check(de3_options *options, int on);
de3_status de3_options_set_dear_calls(de3_options *options, int on);
de3_status de3_options_set_threads(de3_options *options, size_t count);
de3_status de3_options_set_max_panel_length(de3_options *options, double length);
de3_status de3_options_set_feature_width(de3_options *options, double width);
de3_status de3_options_set_max_panels(de3_options *options, size_t count);
de3_status de3_options_set_max_memory(de3_options *options, size_t bytes);
de3_status de3_options_set_kernel_error(de3_options *options, double relative);
de3_status de3_options_set_progress(de3_options *options, de3_progress_function progress,
                                    void *user);
de3_status de3_options_set_grid(de3_options *options, double h, int left, int right);

typedef struct de3_solution de3_solution;
typedef enum de3_counter {
  DE3_COUNT_DE3_PANELS = 0,
  DE3_COUNT_RADAU_PANELS = 1,
  DE3_COUNT_NODES = 2,
  DE3_COUNT_BREAKS = 3,
  DE3_COUNT_PASSES = 4,
  DE3_COUNT_PANELS_TRIED = 5,
  DE3_COUNT_ITERATIONS = 6,
  DE3_COUNT_FACTORISATIONS = 7,
  DE3_COUNT_FUNCTION_POINTS = 8,
  DE3_COUNT_JACOBIAN_POINTS = 9,
  DE3_COUNT_KERNEL_POINTS = 10,
  DE3_COUNT_PEAK_BYTES = 11
} de3_counter;
void de3_solution_free(de3_solution *solution);
de3_status de3_solution_new_failure(de3_status status, const char *message,
                                    de3_solution **solution);
de3_status de3_solution_status(const de3_solution *solution);
const char *de3_solution_message(const de3_solution *solution);
size_t de3_solution_size(const de3_solution *solution);
double de3_solution_start(const de3_solution *solution);
double de3_solution_end(const de3_solution *solution);
double de3_solution_valid_until(const de3_solution *solution);
double de3_solution_error(const de3_solution *solution);
int de3_solution_verified(const de3_solution *solution);
de3_status de3_solution_eval(const de3_solution *solution, size_t count, const double *t,
                             double *y);
de3_status de3_solution_eval_error(const de3_solution *solution, size_t count, const double *t,
                                   double *error);
size_t de3_solution_count(const de3_solution *solution, de3_counter counter);
size_t de3_solution_mesh(const de3_solution *solution, size_t capacity, double *t);
size_t de3_solution_breaks(const de3_solution *solution, size_t capacity, double *t);
size_t de3_solution_pack(const de3_solution *solution, size_t capacity, void *bytes);
de3_status de3_solution_unpack(size_t size, const void *bytes, de3_solution **solution);

#define DE3_MAX_UNKNOWNS 10000
#define DE3_MAX_ORDER 32
typedef struct de3_system de3_system;
typedef enum de3_kernel_kind {
  DE3_KERNEL_ONE = 0,
  DE3_KERNEL_LAG = 1,
  DE3_KERNEL_POWER = 2,
  DE3_KERNEL_LAPLACE = 3,
  DE3_KERNEL_PAIR = 4,
  DE3_KERNEL_GENERAL = 5
} de3_kernel_kind;
enum { DE3_MEMORY_FREDHOLM = 1, DE3_MEMORY_TAME = 2 };
typedef struct de3_memory {
  de3_kernel_kind kind;
  unsigned flags;
  de3_lag_function lag;
  de3_pair_function pair;
  de3_pair_function pair_jacobian;
  de3_complex_function transform;
  double abscissa;
  double order;
  de3_function g;
  de3_function g_jacobian;
  void *user;
  void *reserved[6];
} de3_memory;
typedef enum de3_form {
  DE3_FORM_EXPLICIT = 0,
  DE3_FORM_IMPLICIT = 1,
  DE3_FORM_FIRST_KIND = 2
} de3_form;
enum { DE3_LINEAR = 1 };
de3_system *de3_system_new(size_t n, double a, double b);
void de3_system_free(de3_system *system);
de3_status de3_system_set_unknown(de3_system *system, size_t unknown, double order,
                                  const double *initial);
de3_status de3_system_add_variable(de3_system *system, size_t unknown, double order);
de3_status de3_system_add_memory(de3_system *system, size_t width, const de3_memory *term);
de3_status de3_system_set_equations(de3_system *system, de3_form form, unsigned flags,
                                    de3_function f, de3_function jacobian, void *user);
de3_status de3_system_set_time_name(de3_system *system, const char *name);
de3_status de3_system_solve(const de3_system *system, const de3_options *options,
                            de3_solution **solution);

typedef struct de3_ivp {
  size_t n;
  int order;
  unsigned flags;
  double a, b;
  const double *initial;
  de3_function f;
  de3_function jacobian;
  void *user;
  void *reserved[6];
} de3_ivp;
typedef struct de3_volterra {
  size_t n;
  unsigned flags;
  double a, b;
  de3_function f;
  const de3_memory *memory;
  size_t terms;
  void *user;
  void *reserved[6];
} de3_volterra;
typedef struct de3_vide {
  size_t n;
  int order;
  unsigned flags;
  double a, b;
  const double *initial;
  de3_function f;
  de3_function jacobian;
  const de3_memory *memory;
  size_t terms;
  void *user;
  void *reserved[6];
} de3_vide;
typedef struct de3_fractional {
  size_t n;
  unsigned flags;
  double a, b;
  const double *orders;
  const double *initial;
  de3_function f;
  de3_function jacobian;
  void *user;
  void *reserved[6];
} de3_fractional;
typedef struct de3_convolution {
  size_t n;
  double a, b;
  de3_memory memory;
  void *reserved[6];
} de3_convolution;
de3_status de3_solve_ivp(const de3_ivp *problem, const de3_options *options,
                         de3_solution **solution);
de3_status de3_solve_volterra(const de3_volterra *problem, const de3_options *options,
                              de3_solution **solution);
de3_status de3_solve_first_kind(const de3_volterra *problem, const de3_options *options,
                                de3_solution **solution);
de3_status de3_solve_vide(const de3_vide *problem, const de3_options *options,
                          de3_solution **solution);
de3_status de3_solve_fractional(const de3_fractional *problem, const de3_options *options,
                                de3_solution **solution);
de3_status de3_convolve(const de3_convolution *problem, const de3_options *options,
                        de3_solution **solution);
de3_status de3_integrate(de3_function g, void *user, double a, double b, const de3_options *options,
                         de3_solution **solution);

#define DE3_MAX_TEXT_BYTES 16777216
typedef struct de3_problem de3_problem;
typedef struct de3_parameter {
  const char *name;
  double value;
} de3_parameter;
de3_status de3_problem_parse(const char *text, size_t size, const char *source,
                             size_t parameter_count, const de3_parameter *parameters,
                             de3_problem **problem);
void de3_problem_free(de3_problem *problem);
const char *de3_problem_message(const de3_problem *problem);
const char *de3_problem_class(const de3_problem *problem);
const char *de3_problem_time_name(const de3_problem *problem);
double de3_problem_start(const de3_problem *problem);
double de3_problem_end(const de3_problem *problem);
size_t de3_problem_size(const de3_problem *problem);
const char *de3_problem_name(const de3_problem *problem, size_t unknown);
int de3_problem_has_exact(const de3_problem *problem, size_t unknown);
de3_status de3_problem_eval_exact(const de3_problem *problem, size_t unknown, size_t count,
                                  const double *t, double *y);
de3_status de3_problem_eval_integrand(const de3_problem *problem, size_t count,
                                      const double *from_left, const double *to_right, double *g);
de3_status de3_problem_solve(const de3_problem *problem, const de3_options *options,
                             de3_solution **solution);

#define DE3_MAX_NODES 5000
typedef enum de3_map { DE3_MAP_DE = 0, DE3_MAP_TANH = 1 } de3_map;
de3_status de3_map_forward(de3_map map, double a, double b, size_t count, const double *u,
                           double *t, double *from_left, double *to_right, double *derivative);
de3_status de3_map_inverse(de3_map map, size_t count, const double *from_left,
                           const double *to_right, double *u);
typedef struct de3_grid {
  de3_map map;
  double h;
  int left, right;
} de3_grid;
typedef enum de3_formula {
  DE3_FORMULA_SE1 = 0,
  DE3_FORMULA_SE2 = 1,
  DE3_FORMULA_SE3 = 2,
  DE3_FORMULA_DE1 = 3,
  DE3_FORMULA_DE2 = 4,
  DE3_FORMULA_DE3 = 5
} de3_formula;
const char *de3_formula_name(de3_formula formula);
de3_status de3_formula_grid(de3_formula formula, int n, double d, double alpha, double beta,
                            de3_grid *grid, const char **message);
de3_status de3_formula_integrate(de3_formula formula, const de3_grid *grid, double a, double b,
                                 de3_function f, void *user, size_t count, const double *t,
                                 double *out, const char **message);
typedef struct de3_operator de3_operator;
de3_status de3_operator_new(const de3_grid *grid, double a, double b, de3_operator **op,
                            const char **message);
void de3_operator_free(de3_operator *op);
size_t de3_operator_size(const de3_operator *op);
const de3_grid *de3_operator_grid(const de3_operator *op);
const de3_times *de3_operator_nodes(const de3_operator *op);
const double *de3_operator_weights(const de3_operator *op);
const double *de3_operator_matrix(const de3_operator *op);
de3_status de3_operator_apply(const de3_operator *op, int power, size_t rows, const double *values,
                              double *out);
typedef enum de3_basis { DE3_BASIS_FULL = 0, DE3_BASIS_SINC_LEFT = 1 } de3_basis;
de3_status de3_operator_eval(const de3_operator *op, de3_basis basis, size_t rows,
                             const double *values, size_t count, const double *t, double *out);
de3_status de3_operator_eval_distances(const de3_operator *op, de3_basis basis, size_t rows,
                                       const double *values, size_t count, const double *from_left,
                                       const double *to_right, double *out);
de3_status de3_operator_basis(const de3_operator *op, de3_basis basis, size_t count,
                              const double *t, double *omega);

typedef struct de3_inverse de3_inverse;
de3_status de3_inverse_new(de3_complex_function transform, void *user, double abscissa,
                           double length, double tolerance, de3_inverse **inverse);
void de3_inverse_free(de3_inverse *inverse);
const char *de3_inverse_message(const de3_inverse *inverse);
double de3_inverse_error(const de3_inverse *inverse);
de3_status de3_inverse_eval(const de3_inverse *inverse, size_t count, const double *x, double *out);
de3_status de3_inverse_eval_error(const de3_inverse *inverse, size_t count, const double *x,
                                  double *error);
de3_status de3_operator_function(const de3_operator *op, de3_complex_function f, void *user,
                                 double abscissa, double tolerance, size_t rows,
                                 const double *values, double *out, double *error,
                                 const char **message);

#endif
