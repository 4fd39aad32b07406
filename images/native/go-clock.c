// Go, and so etcd, does not ask the C library for the time. It calls the kernel's vDSO, whose address it finds in the
// auxiliary vector. So a Go program is shown a vDSO of our own. Its waits still end early, but it then reads the clock
// and waits on.
#include "lab-clock.h"

#include <elf.h>
#include <link.h>
#include <stddef.h>
#include <sys/prctl.h>

#define USUAL_NAME "__vdso_clock_gettime"
#define ARM64_NAME "__kernel_clock_gettime"
#define SLACK_NS 500000
#define NAMES "\0" USUAL_NAME "\0" ARM64_NAME

// The least that passes for a shared object: two names for one function, in a hash table of one bucket.
static struct Vdso {
  ElfW(Ehdr) header;
  ElfW(Phdr) segments[2];
  ElfW(Dyn) dynamic[5];
  ElfW(Verdef) version;
  ElfW(Sym) symbols[3];
  uint32_t hash[6];
  char names[sizeof NAMES];
} vdso = {
    .header = {.e_phoff = offsetof(struct Vdso, segments), .e_phnum = 2, .e_phentsize = sizeof(ElfW(Phdr))},
    .segments = {{.p_type = PT_LOAD}, {.p_type = PT_DYNAMIC, .p_offset = offsetof(struct Vdso, dynamic)}},
    .dynamic = {{DT_SYMTAB, {offsetof(struct Vdso, symbols)}},
                {DT_HASH, {offsetof(struct Vdso, hash)}},
                {DT_STRTAB, {offsetof(struct Vdso, names)}},
                {DT_VERDEF, {offsetof(struct Vdso, version)}}},
    .version = {.vd_flags = VER_FLG_BASE},
    .symbols = {{0}, {.st_name = 1}, {.st_name = 1 + sizeof USUAL_NAME}},
    // The numbers of buckets and of symbols, the bucket's first symbol, and each symbol's successor.
    .hash = {1, 3, 1, 0, 2, 0},
    .names = NAMES,
};

// Every Go program that is linked dynamically exports this.
extern void _cgo_topofstack(void) __attribute__((weak, visibility("default")));
extern char **environ;

// Waits that end early creep up on their deadline in ever shorter steps, hundreds for each timer. So the kernel may let
// each run over by up to SLACK_NS of lab time. Go rounds its waits to whole milliseconds anyway.
static void spare_wakeups(void) {
  int64_t slack = stretch(SLACK_NS) - SLACK_NS;
  if (slack > 0) prctl(PR_SET_TIMERSLACK, (unsigned long)slack, 0, 0, 0);
}

__attribute__((constructor)) static void show_vdso_to_go(void) {
  if (!_cgo_topofstack) return;
  // The first reading looks up the C library's function, which takes more stack than Go may have to spare.
  lab_gettime(CLOCK_MONOTONIC, &(struct timespec){0});
  spare_wakeups();
  for (int index = 1; index < 3; index++) {
    vdso.symbols[index].st_info = ELF64_ST_INFO(STB_GLOBAL, STT_FUNC);
    vdso.symbols[index].st_shndx = 1;
    vdso.symbols[index].st_value = (uintptr_t)lab_gettime - (uintptr_t)&vdso;
  }
  char **end = environ;
  while (*end) end++;
  for (ElfW(auxv_t) *entry = (ElfW(auxv_t) *)(end + 1); entry->a_type != AT_NULL; entry++)
    if (entry->a_type == AT_SYSINFO_EHDR) entry->a_un.a_val = (uintptr_t)&vdso;
}
