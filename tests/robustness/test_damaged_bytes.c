/* A packed solution that was cut short, extended or altered. */
#include "tests/robustness/specimens.h"
#include <stdlib.h>
#include <string.h>

static unsigned char *packed;
static size_t packed_size;

/* It has a break, and panels of both kinds. */
static void pack_specimen(void) {
  de3_options *options = options_with(1e-4);
  de3_solution *solution = NULL;
  de3_options_add_breaks(options, 1, NUMBERS(0.5));
  de3_options_set_max_panel_length(options, 4);
  ck_assert(!solve_specimen(&specimens[0], options, &solution));
  ck_assert(de3_solution_count(solution, DE3_COUNT_DE3_PANELS) > 0);
  ck_assert(de3_solution_count(solution, DE3_COUNT_RADAU_PANELS) > 0);
  packed_size = de3_solution_pack(solution, 0, NULL);
  packed = calloc(packed_size + 1, 1);
  de3_solution_pack(solution, packed_size, packed);
  de3_solution_free(solution);
  de3_options_free(options);
}

static void free_packed(void) {
  free(packed);
}

/* From a copy that is misaligned, and ends where its block does. */
static de3_solution *unpack(size_t size) {
  unsigned char *block = malloc(size + 1);
  ck_assert_ptr_nonnull(block);
  de3_solution *solution = NULL;
  de3_solution_unpack(size, memcpy(block + 1, packed, size), &solution);
  free(block);
  return solution;
}

START_TEST(any_other_length_is_refused) {
  for (size_t size = 0; size <= packed_size + 1; size++)
    assert_failure(unpack(size), size == packed_size ? DE3_OK : DE3_INVALID_ARGUMENT, "");
  de3_solution *solution = NULL;
  ck_assert_int_eq(de3_solution_unpack(packed_size, packed, NULL), DE3_INVALID_ARGUMENT);
  de3_solution_unpack(packed_size, NULL, &solution);
  assert_failure(solution, DE3_INVALID_ARGUMENT, "not a solution");
}
END_TEST

START_TEST(any_altered_byte_is_refused) {
  const unsigned char masks[] = {0x01, 0x40, 0xFF};
  for (size_t at = 0; at < packed_size; at++)
    for (size_t k = 0; k < COUNT_OF(masks); k++) {
      packed[at] ^= masks[k];
      assert_failure(unpack(packed_size), DE3_INVALID_ARGUMENT, "not a solution");
      packed[at] ^= masks[k];
    }
}
END_TEST

int main(void) {
  TCase *tcase = new_tcase("bytes");
  tcase_add_checked_fixture(tcase, pack_specimen, free_packed);
  tcase_add_test(tcase, any_other_length_is_refused);
  tcase_add_test(tcase, any_altered_byte_is_refused);
  return run_tcase("robustness", tcase);
}
