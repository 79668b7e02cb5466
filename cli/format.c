#include "cli/format.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

short_text show_number(double x) {
  short_text shown = {"nan"};
  for (int digits = 15; digits <= 17 && !isnan(x); digits++) {
    snprintf(shown.text, sizeof shown.text, "%.*g", digits, x);
    if (digits == 17 || strtod(shown.text, NULL) == x)
      break;
  }
  return shown;
}

short_text show_duration(double seconds) {
  short_text shown;
  if (seconds < 0.9995)
    snprintf(shown.text, sizeof shown.text, "%.3g ms", 1e3 * seconds);
  else
    snprintf(shown.text, sizeof shown.text, "%.1f s", seconds);
  return shown;
}
