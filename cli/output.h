/* Writing a file so that no failure harms the one that is there. */
#ifndef DE3_CLI_OUTPUT_H
#define DE3_CLI_OUTPUT_H

#include "cli/report.h"

#include <stdbool.h>
#include <stdio.h>

typedef void (*writer)(FILE *stream, const void *content);

/* Complains now, before the work, of a path that plainly cannot be written. NULL is fine. */
outcome check_writable(const char *path);

/* Writes to a new file beside `path`, and renames it once it is whole. NULL is standard output.
 * Content that is `partial` never replaces a file: it then goes to PATH.partial. */
outcome write_output(const char *path, bool partial, writer write_content, const void *content);

/* Flushes a stream, and complains if any write to it has failed. */
outcome check_stream(FILE *stream, const char *name);

/* Whether two paths, either of which may be NULL, are one regular file, now or once written. */
bool same_file(const char *first, const char *second);

#endif
