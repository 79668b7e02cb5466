#include "cli/gnuplot.h"

#include "cli/format.h"

#include <errno.h>
#include <math.h>
#include <spawn.h>
#include <string.h>
#include <strings.h>
#include <sys/wait.h>
#include <unistd.h>

extern char **environ;

static bool is_terminal(const char *path) {
  return strcmp(path, "-") == 0;
}

static const char *terminal_for(const char *path) {
  static const struct {
    const char *extension, *terminal;
  } kinds[] = {{".png", "pngcairo size 900,640 font 'sans,11'"},
               {".svg", "svg size 900,640 dynamic background 'white' font 'sans,14'"},
               {".pdf", "pdfcairo size 18cm,12.8cm font 'sans,11' linewidth 0.6"}};
  if (is_terminal(path))
    return "dumb nofeed size 79,34";
  const char *extension = strrchr(path, '.');
  for (size_t i = 0; extension && i < sizeof kinds / sizeof *kinds; i++)
    if (strcasecmp(extension, kinds[i].extension) == 0)
      return kinds[i].terminal;
  return NULL;
}

bool can_plot_to(const char *path) {
  return terminal_for(path) != NULL;
}

void write_gnuplot_string(FILE *script, const char *text) {
  fputc('"', script);
  for (; *text; text++)
    fprintf(script, "\\%03o", (unsigned char)*text);
  fputc('"', script);
}

void write_gnuplot_number(FILE *script, double x) {
  fprintf(script, " %s", show_number(isfinite(x) ? x : NAN).text);
}

void write_gnuplot_error_axis(FILE *script, double smallest, double largest) {
  int low = (int)floor(log10(fmin(fmax(smallest, 1e-300), 1e300)) - 0.01);
  int high = (int)ceil(log10(fmin(fmax(largest, 1e-300), 1e300)) + 0.01);
  fprintf(script, "set logscale y\nset yrange [1e%d:1e%d]\nset format y '%%.0e'\nunset mytics\n",
          low, high);
  fprintf(script, "set ytics 1e%d\n", (high - low + 4) / 5);
}

/* Scripts read `text`, which is 1 when the picture is made of characters. */
static void write_preamble(FILE *script, const char *path) {
  fprintf(script, "set encoding utf8\nset terminal %s noenhanced\ntext = %d\n", terminal_for(path),
          is_terminal(path));
  if (is_terminal(path)) {
    fputs("set tics scale 0\n", script);
    return;
  }
  /* Okabe and Ito's colours, which colour-blind readers can tell apart. */
  static const char *const colours[] = {"0072b2", "d55e00", "009e73", "cc79a7",
                                        "e69f00", "56b4e9", "000000"};
  for (size_t i = 0; i < sizeof colours / sizeof *colours; i++)
    fprintf(script, "set linetype %zu linecolor rgb '#%s' linewidth 2\n", i + 1, colours[i]);
  fputs("set linetype cycle 7\nset grid linetype 1 linewidth 1 linecolor rgb '#e4e4e4'\n"
        "set tics nomirror\n",
        script);
}

static int start_gnuplot(FILE *script, FILE *picture, pid_t *child) {
  char *words[] = {"gnuplot", "--default-settings", NULL};
  posix_spawn_file_actions_t actions;
  if (posix_spawn_file_actions_init(&actions) ||
      posix_spawn_file_actions_adddup2(&actions, fileno(script), STDIN_FILENO) ||
      posix_spawn_file_actions_adddup2(&actions, fileno(picture), STDOUT_FILENO))
    exit_out_of_memory();
  int error = posix_spawnp(child, words[0], &actions, NULL, words, environ);
  posix_spawn_file_actions_destroy(&actions);
  return error;
}

static outcome run_gnuplot(FILE *script, FILE *picture) {
  pid_t child = 0;
  int status = 0;
  rewind(script);
  int error = start_gnuplot(script, picture, &child);
  if (error == ENOENT)
    return FAIL(OUTCOME_NOT_WRITTEN, "no plot was drawn: install gnuplot "
                                     "(on Debian and Ubuntu: apt-get install gnuplot-nox)");
  if (error)
    return FAIL(OUTCOME_NOT_WRITTEN, "cannot run gnuplot: %s", strerror(error));
  if (waitpid(child, &status, 0) != child || status != 0 || fseek(picture, 0, SEEK_END) != 0 ||
      ftell(picture) <= 0)
    return FAIL(OUTCOME_NOT_WRITTEN, "no plot was drawn: gnuplot failed");
  rewind(picture);
  return OUTCOME_OK;
}

static void copy_picture(FILE *stream, const void *picture) {
  char block[BUFSIZ];
  for (size_t size; (size = fread(block, 1, sizeof block, (FILE *)picture)) > 0;)
    fwrite(block, 1, size, stream);
}

outcome plot(const char *path, bool partial, writer write_script, const void *content) {
  FILE *script = tmpfile(), *picture = tmpfile();
  outcome status = OUTCOME_OK;
  if (!script || !picture)
    status = FAIL(OUTCOME_NOT_WRITTEN, "cannot make a file for gnuplot: %s", strerror(errno));
  if (!status) {
    write_preamble(script, path);
    write_script(script, content);
    status = check_stream(script, "the script for gnuplot");
  }
  if (!status)
    status = run_gnuplot(script, picture);
  if (!status && is_terminal(path)) {
    copy_picture(stderr, picture);
    fputc('\n', stderr);
  } else if (!status) {
    status = write_output(path, partial, copy_picture, picture);
  }
  if (script)
    fclose(script);
  if (picture)
    fclose(picture);
  return status;
}
