/* A comparison as CSV, as JSON and as a summary for people. */
#include "cli/compare/comparison.h"
#include "cli/format.h"
#include "cli/json.h"

void write_comparison_csv(FILE *stream, const void *content) {
  const comparison *c = content;
  fputs("n", stream);
  for (int column = 0; column < 2 * FORMULAS; column++)
    fprintf(stream, ",%s_%s", de3_formula_name((de3_formula)(column % FORMULAS)),
            column < FORMULAS ? "error" : "seconds");
  for (size_t i = 0; i < c->n.count; i++) {
    fprintf(stream, "\n%g", c->n.values[i]);
    for (int f = 0; f < FORMULAS; f++)
      fprintf(stream, ",%.2e", c->measured[i * FORMULAS + f].error);
    for (int f = 0; f < FORMULAS; f++)
      fprintf(stream, ",%.1e", c->measured[i * FORMULAS + f].seconds);
  }
  fputc('\n', stream);
}

void write_comparison_json(FILE *stream, const void *content) {
  const comparison *c = content;
  fprintf(stream, "{\n  \"alpha\": %s, \"beta\": %s, \"d_se\": %s, \"d_de\": %s,\n",
          show_number(c->alpha).text, show_number(c->beta).text, show_number(c->d_se).text,
          show_number(c->d_de).text);
  fprintf(stream, "  \"points\": %zu, \"reference_tolerance\": %g,\n  \"rows\": [", c->points,
          c->reference_tolerance);
  for (size_t k = 0; k < c->n.count * FORMULAS; k++) {
    const measurement *m = &c->measured[k];
    fprintf(stream, "%s\n    {\"formula\": \"%s\", \"n\": %g, \"h\": %s, \"nodes\": %d, ",
            k ? "," : "", de3_formula_name((de3_formula)(k % FORMULAS)), c->n.values[k / FORMULAS],
            show_number(m->grid.h).text, m->grid.left + m->grid.right + 1);
    fprintf(stream, "\"seconds\": %.2e, \"error\": ", m->seconds);
    write_json_number(stream, m->error);
    fputc('}', stream);
  }
  fputs("\n  ]\n}\n", stream);
}

void write_comparison_summary(FILE *stream, const void *content) {
  const comparison *c = content;
  fprintf(stream, "grids:  alpha = %g, beta = %g; d = %g for SE, %g for DE\n", c->alpha, c->beta,
          c->d_se, c->d_de);
  fprintf(stream, "errors: the largest at %zu points, against ", c->points);
  if (c->reference_tolerance > 0)
    fprintf(stream, "a solve to %g, which hides smaller ones\n", c->reference_tolerance);
  else
    fputs("the exact integral\n", stream);
}
