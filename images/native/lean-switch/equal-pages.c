// Two thirds of a switch's memory is one block of empty flow caches, whose pages repeat. Each repeat is replaced by a
// private mapping of one copy: it reads the same, and the kernel copies it again when it is written.
#include "lean-switch.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#define LARGE_BYTES (4 << 20)
#define MOST_KINDS 128

void *__libc_calloc(size_t count, size_t size);

// A switch fills the block before it next waits, and no other thread uses the caches until a port is up.
static OF_THIS_THREAD char *large;
static OF_THIS_THREAD size_t large_size;

// A switch may be linked with another allocator, such as jemalloc, and a block must go back to the one that gave it.
static __typeof__(calloc) *next_calloc;
static __typeof__(free) *next_free;

// False within the search itself, which may allocate, and gets by without.
static int has_allocator(void) {
  static OF_THIS_THREAD volatile int is_searching;
  if (next_calloc && next_free) return 1;
  if (is_searching) return 0;
  is_searching = 1;
  next_calloc = REAL(calloc);
  next_free = REAL(free);
  is_searching = 0;
  return 1;
}

EXPORT void *calloc(size_t count, size_t size) {
  void *block = has_allocator() ? next_calloc(count, size) : NULL;
  // Only glibc's is known to unmap so large a block, and not to hand out its pages again as zeros.
  if (block && count * size >= LARGE_BYTES && next_calloc == __libc_calloc) {
    large = block;
    large_size = count * size;
  }
  return block;
}

EXPORT void free(void *block) {
  if (block == large) large = NULL;
  if (has_allocator()) next_free(block);
}

// The different pages seen so far. `file` has a copy of each, in this order.
struct kinds {
  int file;
  size_t count, page_size;
  const char *first[MOST_KINDS];
};

// Where the file has a copy of an earlier page like this one, or -1.
static off_t find_or_add(struct kinds *kinds, const char *page) {
  size_t size = kinds->page_size;
  for (size_t index = kinds->count; index-- > 0;)
    if (memcmp(kinds->first[index], page, size) == 0) return (off_t)(index * size);
  if (kinds->count < MOST_KINDS && pwrite(kinds->file, page, size, (off_t)(kinds->count * size)) == (ssize_t)size)
    kinds->first[kinds->count++] = page;
  return -1;
}

void share_equal_pages(void) {
  if (!large) return;
  size_t size = (size_t)getpagesize();
  char *page = large + -(uintptr_t)large % size, *end = large + large_size;
  large = NULL;
  struct kinds kinds = {.file = memfd_create("equal pages", MFD_CLOEXEC), .page_size = size};
  if (kinds.file < 0) return;
  for (; page + size <= end; page += size) {
    off_t copy = find_or_add(&kinds, page);
    if (copy >= 0) mmap(page, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_FIXED, kinds.file, copy);
  }
  close(kinds.file);
}
