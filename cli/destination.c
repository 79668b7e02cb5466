#include "cli/destination.h"

#include "cli/gnuplot.h"
#include "cli/input.h"
#include "cli/output.h"
#include "cli/spelling.h"

#include <string.h>
#include <strings.h>

static outcome check_files(const char *input, const char *output, const char *picture) {
  if (same_file(input, output) || same_file(input, picture))
    return FAIL(OUTCOME_BAD_INPUT, "the output would overwrite the problem file %s", input);
  if (same_file(output, picture))
    return FAIL(OUTCOME_BAD_INPUT, "-o and --plot name the same file, %s", output);
  outcome status = check_writable(output);
  return status ? status : check_writable(picture);
}

static const char *unless_dash(const char *path) {
  return path && strcmp(path, "-") != 0 ? path : NULL;
}

outcome read_destination(const argument *arguments, destination *to) {
  static const char *const formats[] = {"csv", "json", NULL};
  *to = (destination){.quiet = last_value(arguments, FLAG_QUIET) != NULL,
                      .output = unless_dash(last_value(arguments, FLAG_OUTPUT)),
                      .plot = last_value(arguments, FLAG_PLOT)};
  const char *format = last_value(arguments, FLAG_FORMAT);
  const char *extension = to->output ? strrchr(to->output, '.') : NULL;
  if (format && choose("format", format, formats) < 0)
    return OUTCOME_BAD_INPUT;
  to->json = format ? strcmp(format, "json") == 0 : extension && !strcasecmp(extension, ".json");
  if (to->plot && !can_plot_to(to->plot))
    return FAIL(OUTCOME_BAD_INPUT, "--plot takes a .png, .svg or .pdf file, or -, not '%s'",
                to->plot);
  return check_files(last_value(arguments, OPERAND), to->output, unless_dash(to->plot));
}
