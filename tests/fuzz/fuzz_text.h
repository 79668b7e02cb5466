#ifndef DE3_TESTS_FUZZ_TEXT_H
#define DE3_TESTS_FUZZ_TEXT_H

#include <stddef.h>
#include <stdint.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

#endif
