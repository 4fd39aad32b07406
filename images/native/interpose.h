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

// musl has no versions of symbols.
#pragma weak dlvsym

// For a function that glibc has in two forms. Asked without a version, some releases give that of before 2003.
#define REAL_SINCE(name, version)                                    \
  ({                                                                 \
    static __typeof__(name) *found;                                  \
    if (!found && dlvsym) found = dlvsym(RTLD_NEXT, #name, version); \
    if (!found) found = dlsym(RTLD_NEXT, #name);                     \
    found;                                                           \
  })
