// Each thread of a switch asks for its use of the CPU whenever it wakes, only to log when that was high.
#include "lean-switch.h"

#include <sys/resource.h>

EXPORT int getrusage(__rusage_who_t who, struct rusage *usage) {
  (void)who;
  *usage = (struct rusage){0};
  return 0;
}
