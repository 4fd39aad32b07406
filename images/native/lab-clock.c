// Preloaded into every program of a lab, so that it reads the lab's clock. See docs/reference/clock.md.
//
//   IBCTL_SLOWDOWN          the factor, in thousandths
//   IBCTL_CLOCK_ORIGIN_MS   the time of day at which the lab's and the host's were the same
//   IBCTL_CLOCK_PHASE_MS    how far this node is ahead of the lab
#include "lab-clock.h"

#include <stdlib.h>
#include <sys/time.h>

// A century. Longer waits mean for ever, and would overflow.
#define FOR_EVER (SECOND * 86400 * 365 * 100)

static int64_t thousandths, origin, phase;

static int64_t setting(const char *name, int64_t otherwise) {
  const char *digits = getenv(name);
  if (!digits) return otherwise;
  int64_t value = 0;
  while (*digits >= '0' && *digits <= '9') value = 10 * value + (*digits++ - '0');
  return value;
}

// Also on first use, since another library's constructor may read the clock before ours has run.
__attribute__((constructor)) static void read_settings(void) {
  if (thousandths) return;
  origin = setting("IBCTL_CLOCK_ORIGIN_MS", 0) * 1000000;
  phase = setting("IBCTL_CLOCK_PHASE_MS", 0) * 1000000;
  int64_t factor = setting("IBCTL_SLOWDOWN", 1000);
  __atomic_store_n(&thousandths, factor < 1000 ? 1000 : factor, __ATOMIC_RELEASE);
}

int64_t nanoseconds(const struct timespec *time) {
  return time->tv_sec >= FOR_EVER / SECOND ? FOR_EVER : time->tv_sec * SECOND + time->tv_nsec;
}

struct timespec timespec_of(int64_t nanoseconds) {
  return (struct timespec){.tv_sec = nanoseconds / SECOND, .tv_nsec = nanoseconds % SECOND};
}

// Rounds up, so that nobody wakes before the lab's clock shows the time that was waited for.
int64_t stretch(int64_t span) {
  read_settings();
  if (span / 1000 >= FOR_EVER / thousandths) return FOR_EVER;
  return span / 1000 * thousandths + (span % 1000 * thousandths + 999) / 1000;
}

int64_t shrink(int64_t span) {
  read_settings();
  return span / thousandths * 1000 + span % thousandths * 1000 / thousandths;
}

static int tells_time_of_day(clockid_t clock) {
  return clock == CLOCK_REALTIME || clock == CLOCK_REALTIME_COARSE || clock == CLOCK_TAI;
}

int follows_lab(clockid_t clock) {
  return clock >= 0 && clock != CLOCK_PROCESS_CPUTIME_ID && clock != CLOCK_THREAD_CPUTIME_ID;
}

int64_t lab_reading(clockid_t clock, int64_t host_reading) {
  read_settings();
  int64_t start = tells_time_of_day(clock) ? origin : 0;
  return start + shrink(host_reading - start) + phase;
}

int lab_gettime(clockid_t clock, struct timespec *time) {
  int status = REAL(clock_gettime)(clock, time);
  if (status == 0 && follows_lab(clock)) *time = timespec_of(lab_reading(clock, nanoseconds(time)));
  return status;
}

static int is_valid(const struct timespec *time) {
  return time && time->tv_sec >= 0 && time->tv_nsec >= 0 && time->tv_nsec < SECOND;
}

const struct timespec *host_span(const struct timespec *span, struct timespec *room) {
  if (!is_valid(span)) return span;
  *room = timespec_of(stretch(nanoseconds(span)));
  return room;
}

const struct timespec *host_deadline(clockid_t clock, const struct timespec *deadline, struct timespec *room) {
  struct timespec now;
  if (!is_valid(deadline) || !follows_lab(clock) || REAL(clock_gettime)(clock, &now) != 0) return deadline;
  int64_t left = nanoseconds(deadline) - lab_reading(clock, nanoseconds(&now));
  *room = timespec_of(nanoseconds(&now) + (left > 0 ? stretch(left) : 0));
  return room;
}

EXPORT int clock_gettime(clockid_t clock, struct timespec *time) { return lab_gettime(clock, time); }

EXPORT int gettimeofday(struct timeval *time, void *zone) {
  int status = REAL(gettimeofday)(time, zone);
  struct timespec now;
  if (status == 0 && time && lab_gettime(CLOCK_REALTIME, &now) == 0)
    *time = (struct timeval){.tv_sec = now.tv_sec, .tv_usec = now.tv_nsec / 1000};
  return status;
}

EXPORT time_t time(time_t *seconds) {
  struct timespec now;
  lab_gettime(CLOCK_REALTIME, &now);
  if (seconds) *seconds = now.tv_sec;
  return now.tv_sec;
}

EXPORT int timespec_get(struct timespec *time, int base) {
  return base == TIME_UTC && lab_gettime(CLOCK_REALTIME, time) == 0 ? base : 0;
}
