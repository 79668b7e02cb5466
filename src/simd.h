/* DE3_CLONES compiles a static function for AVX-512, AVX2 and plain x86-64; the loader chooses. */
#ifndef DE3_SIMD_H
#define DE3_SIMD_H

#include <limits.h> /* defines __GLIBC__, whose loader does the choosing */
#include <stddef.h>

/* The choice runs before a sanitizer's start-up code, so sanitized builds do without it. */
#if defined(__x86_64__) && defined(__GLIBC__) && defined(__GNUC__) && !defined(__clang__) &&       \
    __GNUC__ >= 12 && !defined(__SANITIZE_THREAD__) && !defined(__SANITIZE_ADDRESS__)
#define DE3_CLONES __attribute__((target_clones("arch=x86-64-v4", "arch=x86-64-v3", "default")))
#else
#define DE3_CLONES
#endif

/* For a helper of a cloned function: only once inlined does it get the clone's instructions. */
#if defined(__GNUC__)
#define DE3_INLINE static inline __attribute__((always_inline))
#else
#define DE3_INLINE static inline
#endif

/* The doubles in the widest vector. A loop over a multiple of it has no scalar tail. */
enum { DE3_LANES = 8 };

/* The least multiple of DE3_LANES that holds `count`. */
DE3_INLINE size_t de3i_whole_lanes(size_t count) {
  return (count + DE3_LANES - 1) & ~(size_t)(DE3_LANES - 1);
}

#endif
