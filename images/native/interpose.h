// For a preloaded library, whose functions stand in for those of the C library.
#pragma once
#define _GNU_SOURCE
#include <dlfcn.h>

#define EXPORT __attribute__((visibility("default")))

// The function of this name that ours hides.
#define REAL(name)                                        \
  ({                                                      \
    static __typeof__(name) *found;                       \
    if (!found) found = dlsym(RTLD_NEXT, #name);          \
    found;                                                \
  })
