#include "cli/output.h"

#include <errno.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static outcome refuse(const char *name) {
  return FAIL(OUTCOME_NOT_WRITTEN, "cannot write %s: %s", name, strerror(errno));
}

static bool same_inode(const struct stat *a, const struct stat *b) {
  return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

bool same_file(const char *first, const char *second) {
  struct stat a, b;
  if (!first || !second)
    return false;
  if (stat(first, &a) != 0 || stat(second, &b) != 0)
    return strcmp(first, second) == 0;
  return S_ISREG(a.st_mode) && same_inode(&a, &b);
}

static char *new_sibling(const char *path, const char *name) {
  char *copy = new_text("%s", path);
  char *sibling = new_text("%s/%s", dirname(copy), name);
  free(copy);
  return sibling;
}

outcome check_writable(const char *path) {
  struct stat file;
  if (!path)
    return OUTCOME_OK;
  if (stat(path, &file) == 0) {
    errno = EISDIR;
    return S_ISDIR(file.st_mode) || access(path, W_OK) != 0 ? refuse(path) : OUTCOME_OK;
  }
  char *folder = new_sibling(path, ".");
  outcome status = access(folder, W_OK) != 0 ? refuse(path) : OUTCOME_OK;
  free(folder);
  return status;
}

outcome check_stream(FILE *stream, const char *name) {
  if (fflush(stream) == 0 && !ferror(stream))
    return OUTCOME_OK;
  clearerr(stream); /* so that it is told once */
  return refuse(name);
}

/* Devices, pipes and links to nothing have no content to lose, and must not be replaced. */
static outcome write_in_place(const char *path, writer write_content, const void *content) {
  FILE *stream = fopen(path, "wb");
  if (!stream)
    return refuse(path);
  write_content(stream, content);
  outcome status = check_stream(stream, path);
  return fclose(stream) != 0 && !status ? refuse(path) : status;
}

static outcome replace(const char *path, mode_t mode, writer write_content, const void *content) {
  char *temporary = new_sibling(path, ".de3-XXXXXX");
  int descriptor = mkstemp(temporary);
  outcome status = descriptor < 0 ? refuse(path) : OUTCOME_OK;
  if (!status) {
    FILE *stream = fdopen(descriptor, "wb");
    if (!stream)
      exit_out_of_memory();
    fchmod(descriptor, mode); /* some file systems have no modes */
    write_content(stream, content);
    status = check_stream(stream, path);
    if ((fclose(stream) != 0 && !status) || (!status && rename(temporary, path) != 0))
      status = refuse(path);
    if (status)
      unlink(temporary);
  }
  free(temporary);
  return status;
}

static mode_t default_mode(void) {
  mode_t mask = umask(0);
  umask(mask);
  return 0666 & ~mask;
}

static bool is_standard_output(const char *path) {
  struct stat file, out;
  return !path ||
         (stat(path, &file) == 0 && fstat(STDOUT_FILENO, &out) == 0 && same_inode(&file, &out));
}

outcome write_output(const char *path, bool partial, writer write_content, const void *content) {
  struct stat file;
  if (is_standard_output(path)) {
    write_content(stdout, content);
    return check_stream(stdout, "standard output");
  }
  if (lstat(path, &file) != 0)
    return replace(path, default_mode(), write_content, content);
  if (stat(path, &file) != 0 || !S_ISREG(file.st_mode))
    return write_in_place(path, write_content, content);
  char *target = partial ? new_text("%s.partial", path) : realpath(path, NULL);
  if (!target)
    return refuse(path);
  outcome status = replace(target, file.st_mode & 0777, write_content, content);
  if (partial && !status)
    complain("%s is kept as it was; what could be computed is in %s", path, target);
  free(target);
  return status;
}
