/* The gnuplot script for a comparison: the errors against n, and against time. */
#include "cli/compare/comparison.h"
#include "cli/gnuplot.h"

#include <math.h>

/* Formulas 1, 2 and 3 nearly coincide, so their marks differ in shape and nest in size. */
static void write_curves(FILE *script, bool against_time) {
  static const char *const marks[] = {"4 pointsize 1.7", "6 pointsize 1.1", "7 pointsize 0.5"};
  for (int f = 0; f < FORMULAS; f++)
    fprintf(script,
            "%s $data using %d:%d with linespoints linetype %d linewidth 1 "
            "pointtype %s title '%s'",
            f ? "," : "plot", against_time ? 3 + 2 * f : 1, 2 + 2 * f, 1 + f, marks[f % 3],
            de3_formula_name((de3_formula)f));
  fputc('\n', script);
}

void write_comparison_plot(FILE *script, const void *content) {
  const comparison *c = content;
  double low = INFINITY, high = 0, largest_n = 0;
  fputs("$data << END\n", script);
  for (size_t i = 0; i < c->n.count; i++) {
    write_gnuplot_number(script, c->n.values[i]);
    largest_n = fmax(largest_n, c->n.values[i]);
    for (int f = 0; f < FORMULAS; f++) {
      const measurement *m = &c->measured[i * FORMULAS + f];
      double error = m->error == 0 ? 1e-17 : m->error; /* a logarithmic axis has no 0 */
      write_gnuplot_number(script, error);
      write_gnuplot_number(script, 1e3 * m->seconds);
      low = fmin(low, error);
      high = fmax(high, error);
    }
    fputc('\n', script);
  }
  fputs("END\n", script);
  write_gnuplot_error_axis(script, low, high);
  fprintf(script,
          "if (text) { set multiplot layout 2,1; set key outside right }\n"
          "if (!text) { set multiplot layout 1,2; set ylabel 'largest error' }\n"
          "set xlabel 'n'\nset xrange [0:%g]\n",
          1.03 * largest_n);
  write_curves(script, false);
  fputs("set xlabel 'time (ms)'\nset xrange [*:*]\nset logscale x\nunset ylabel\n"
        "if (!text) { unset key }\n",
        script);
  write_curves(script, true);
  fputs("unset multiplot\n", script);
}
