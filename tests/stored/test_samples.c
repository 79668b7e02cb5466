/* Solutions that releases packed: see README.md. */
#include "tests/support/known.h"
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { ROOM = 1 << 16 };

EXACT(abel, scaled_erfc(sqrt(t *M_PI)))
EXACT(backward, exp(2 + t))
EXACT(blow_up, 1 / (1 - t))
EXACT(switched, r ? -sin(t) + (t > 3) * sin(t - 3) : cos(t) + (t > 3) * (1 - cos(t - 3)))
EXACT(unbounded, 1 / (M_PI * sqrt(t)))
EXACT(unverified, scaled_erfc(sqrt(t)))

static const struct sample {
  const char *name;
  exact_solution exact;
  double a, b, tolerance;
  size_t n, breaks;
  const char *words;
  int newest_version;
} samples[] = {{"abel", abel, 0, 1, 1e-12, 1, 0, "error of 4.4e-15", 1},
               {"backward", backward, -2, 0, 1e-5, 1, 0, "error of 1.3e-06", 2},
               {"blow-up", blow_up, 0, 1, 1e-7, 1, 0, "blow-up near t = 1: the solution grows", 2},
               {"switch", switched, 0, 20, 1e-10, 2, 1, "error of 1.9e-12", 2},
               {"unbounded", unbounded, 0, 1, 1e-6, 1, 0, "error of 1e-07", 1},
               {"unverified", unverified, 0, 5, 1e-10, 1, 0, "the global error is unverified", 2}};

static size_t read_sample(int version, const char *name, unsigned char *bytes) {
  char path[4096];
  snprintf(path, sizeof path, "%s/tests/stored/v%d/%s.packed", DE3_SOURCE_DIR, version, name);
  FILE *file = fopen(path, "rb");
  ck_assert_msg(file, "cannot open %s", path);
  size_t size = fread(bytes, 1, ROOM, file);
  fclose(file);
  return size;
}

static de3_solution *open_sample(int version, const char *name) {
  static unsigned char bytes[ROOM];
  de3_solution *solution = NULL;
  de3_status status = de3_solution_unpack(read_sample(version, name, bytes), bytes, &solution);
  ck_assert_msg(status == DE3_OK, "%s: %s", name, de3_solution_message(solution));
  return solution;
}

static void check_values(const struct sample *sample, const de3_solution *solution) {
  for (int k = 1; k < 20; k++) {
    double t = sample->a + (sample->b - sample->a) * k / 20, error[2];
    ck_assert(!de3_solution_eval_error(solution, 1, &t, error));
    for (size_t r = 0; r < sample->n; r++) {
      double y = value_at(solution, t, r);
      assert_close(y, sample->exact(t, r), sample->tolerance);
      ck_assert(sample->exact == unverified ? isnan(error[r]) : error[r] < 1e-5 * (1 + fabs(y)));
    }
  }
}

START_TEST(samples_hold_their_solutions) {
  const struct sample *sample = &samples[_i];
  for (int version = 1; version <= sample->newest_version; version++) {
    de3_solution *solution = open_sample(version, sample->name);
    double at = 3;
    ck_assert_uint_eq(de3_solution_size(solution), sample->n);
    ck_assert_uint_eq(de3_solution_breaks(solution, 1, &at), sample->breaks);
    ck_assert(at == 3 && de3_solution_start(solution) == sample->a);
    ck_assert_int_eq(de3_solution_verified(solution), sample->exact != unverified);
    ck_assert_uint_eq(de3_solution_count(solution, DE3_COUNT_PASSES),
                      sample->exact == unverified ? 1 : 2);
    assert_close(de3_solution_end(solution), sample->b, 1e-9);
    ck_assert((de3_solution_valid_until(solution) < sample->b) == (sample->exact == blow_up));
    check_values(sample, solution);
    assert_failure(solution, sample->exact == blow_up ? DE3_BLOW_UP : DE3_OK, sample->words);
  }
}
END_TEST

/* test_format.py holds the files to the manual, and this holds the writer to the files. */
START_TEST(packing_gives_the_bytes_of_version_2) {
  static unsigned char stored[ROOM], packed[ROOM];
  for (const struct sample *s = samples; s < samples + COUNT_OF(samples); s++)
    for (int version = 1; s->newest_version == 2 && version <= 2; version++) {
      de3_solution *solution = open_sample(version, s->name);
      size_t size = read_sample(2, s->name, stored);
      ck_assert_uint_eq(de3_solution_pack(solution, ROOM, packed), size);
      ck_assert_msg(memcmp(packed, stored, size) == 0, "%s differs", s->name);
      de3_solution_free(solution);
    }
}
END_TEST

int main(void) {
  TCase *tcase = new_tcase("samples");
  tcase_add_loop_test(tcase, samples_hold_their_solutions, 0, COUNT_OF(samples));
  tcase_add_test(tcase, packing_gives_the_bytes_of_version_2);
  return run_tcase("stored", tcase);
}
