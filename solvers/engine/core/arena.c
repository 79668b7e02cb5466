#include "solvers/engine/core/arena.h"

#include <stdint.h>
#include <stdlib.h>

enum { ALIGNMENT = 64, FIRST_BLOCK_BYTES = 32 * 1024 };

typedef struct arena_block {
  struct arena_block *previous;
} arena_block;

static bool spend(budget *b, size_t bytes) {
  if (b->failure == DE3_OK && bytes > b->limit - b->used)
    b->failure = DE3_WORK_LIMIT;
  if (b->failure != DE3_OK)
    return false;
  b->used += bytes;
  if (b->used > b->peak)
    b->peak = b->used;
  return true;
}

static char *new_block(arena *a, size_t bytes) {
  arena_block *block = malloc(bytes + sizeof(arena_block) + ALIGNMENT);
  if (!block) {
    a->budget->failure = DE3_OUT_OF_MEMORY;
    return NULL;
  }
  block->previous = a->blocks;
  a->blocks = block;
  char *start = (char *)(block + 1);
  return start + (ALIGNMENT - (uintptr_t)start % ALIGNMENT);
}

#ifdef __SANITIZE_ADDRESS__
/* A block each, so that the sanitizer sees overruns and the fault tests see every request. */
static char *carve(arena *a, size_t bytes) {
  return new_block(a, bytes);
}
#else
static char *carve(arena *a, size_t bytes) {
  bytes = (bytes + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
  if (bytes > a->room || !a->next) {
    size_t block_bytes = a->block_bytes ? a->block_bytes : FIRST_BLOCK_BYTES;
    if (bytes > block_bytes / 2)
      return new_block(a, bytes);
    a->next = new_block(a, block_bytes);
    if (!a->next)
      return NULL;
    a->room = block_bytes;
    a->block_bytes = block_bytes < LARGE_BLOCK_BYTES ? 2 * block_bytes : block_bytes;
  }
  a->room -= bytes;
  a->next += bytes;
  return a->next - bytes;
}
#endif

void *de3i_arena_take(arena *a, size_t count, size_t size) {
  if (a->budget->failure == DE3_OK && count > SIZE_MAX / 4 / size)
    a->budget->failure = DE3_WORK_LIMIT;
  size_t counted = count * size + ALIGNMENT;
  if (!spend(a->budget, counted))
    return NULL;
  a->total += counted;
  return carve(a, count * size);
}

void *de3i_arena_zeros(arena *a, size_t count, size_t size) {
  void *data = de3i_arena_take(a, count, size);
  return data ? memset(data, 0, count * size) : NULL;
}

void de3i_arena_free(arena *a) {
  while (a->blocks) {
    arena_block *previous = a->blocks->previous;
    free(a->blocks);
    a->blocks = previous;
  }
  a->budget->used -= a->total;
  *a = (arena){.budget = a->budget};
}

void *de3i_buffer_reserve(arena *a, buffer *b, size_t count, size_t size) {
  if (a->budget->failure != DE3_OK)
    return NULL;
  if (b->data && count <= b->bytes && count * size <= b->bytes)
    return b->data;
  size_t doubled = 2 * b->bytes / size;
  if (count < doubled)
    count = doubled;
  void *data = de3i_arena_take(a, count, size);
  if (!data)
    return NULL;
  if (b->data)
    memcpy(data, b->data, b->bytes);
  *b = (buffer){data, count * size};
  return data;
}

bool de3i_sorted_insert(arena *a, sorted_list *list, double value) {
  double *at = reserve_doubles(a, &list->storage, list->count + 1);
  if (!at)
    return false;
  size_t place = count_below(list->count, at, value);
  memmove(at + place + 1, at + place, (list->count++ - place) * sizeof *at);
  at[place] = value;
  list->at = at;
  return true;
}
