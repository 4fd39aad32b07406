// Makes every wait and timer of the C library last as long as it should on the lab's clock.
#include "lab-clock.h"

#include <limits.h>
#include <linux/futex.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <pthread.h>
#include <semaphore.h>
#include <signal.h>
#include <stdarg.h>
#include <sys/epoll.h>
#include <sys/select.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <sys/time.h>
#include <sys/timerfd.h>
#include <unistd.h>

#define SPAN(span) host_span(span, &(struct timespec){0})
#define DEADLINE(clock, deadline) host_deadline(clock, deadline, &(struct timespec){0})

// For the timeouts that count whole units, where a negative one means none.
static int stretch_count(int count) {
  if (count <= 0) return count;
  int64_t stretched = stretch(count);
  return stretched > INT_MAX ? INT_MAX : (int)stretched;
}

static struct timeval convert_timeval(struct timeval span, int64_t (*convert)(int64_t)) {
  if (span.tv_sec < 0 || span.tv_usec < 0) return span;
  struct timespec time = timespec_of(convert(nanoseconds(&(struct timespec){span.tv_sec, span.tv_usec * 1000})));
  return (struct timeval){.tv_sec = time.tv_sec, .tv_usec = time.tv_nsec / 1000};
}

static void shrink_in_place(struct timespec *span) { *span = timespec_of(shrink(nanoseconds(span))); }

// For what does not tell its clock. The time of day is decades ahead of any machine's uptime.
static clockid_t clock_of(const struct timespec *deadline) {
  return deadline && deadline->tv_sec > 1000000000 ? CLOCK_REALTIME : CLOCK_MONOTONIC;
}

// Waiting for files

EXPORT int poll(struct pollfd *files, nfds_t count, int ms) { return REAL(poll)(files, count, stretch_count(ms)); }

EXPORT int ppoll(struct pollfd *files, nfds_t count, const struct timespec *span, const sigset_t *mask) {
  return REAL(ppoll)(files, count, SPAN(span), mask);
}

// Programs built with _FORTIFY_SOURCE call these two instead.
EXPORT int __poll_chk(struct pollfd *files, nfds_t count, int ms, size_t size) {
  return REAL(__poll_chk)(files, count, stretch_count(ms), size);
}

EXPORT int __ppoll_chk(struct pollfd *files, nfds_t count, const struct timespec *span, const sigset_t *mask,
                       size_t size) {
  return REAL(__ppoll_chk)(files, count, SPAN(span), mask, size);
}

EXPORT int epoll_wait(int set, struct epoll_event *events, int count, int ms) {
  return REAL(epoll_wait)(set, events, count, stretch_count(ms));
}

EXPORT int epoll_pwait(int set, struct epoll_event *events, int count, int ms, const sigset_t *mask) {
  return REAL(epoll_pwait)(set, events, count, stretch_count(ms), mask);
}

EXPORT int epoll_pwait2(int set, struct epoll_event *events, int count, const struct timespec *span,
                        const sigset_t *mask) {
  return REAL(epoll_pwait2)(set, events, count, SPAN(span), mask);
}

EXPORT int select(int count, fd_set *reads, fd_set *writes, fd_set *errors, struct timeval *span) {
  if (!span) return REAL(select)(count, reads, writes, errors, span);
  struct timeval left = convert_timeval(*span, stretch);
  int ready = REAL(select)(count, reads, writes, errors, &left);
  *span = convert_timeval(left, shrink);
  return ready;
}

EXPORT int pselect(int count, fd_set *reads, fd_set *writes, fd_set *errors, const struct timespec *span,
                   const sigset_t *mask) {
  return REAL(pselect)(count, reads, writes, errors, SPAN(span), mask);
}

EXPORT int setsockopt(int socket, int level, int option, const void *value, socklen_t size) {
  struct timeval span;
  int count;
  int is_timeout = level == SOL_SOCKET && (option == SO_RCVTIMEO || option == SO_SNDTIMEO);
  int is_keepalive = level == SOL_TCP && (option == TCP_KEEPIDLE || option == TCP_KEEPINTVL);
  if (value && is_timeout && size == sizeof span) {
    span = convert_timeval(*(const struct timeval *)value, stretch);
    value = &span;
  } else if (value && size == sizeof count && (is_keepalive || (level == SOL_TCP && option == TCP_USER_TIMEOUT))) {
    count = stretch_count(*(const int *)value);
    // The kernel refuses more seconds than this.
    if (is_keepalive && count > SHRT_MAX) count = SHRT_MAX;
    value = &count;
  }
  return REAL(setsockopt)(socket, level, option, value, size);
}

// Sleeping

EXPORT int nanosleep(const struct timespec *span, struct timespec *left) {
  int status = REAL(nanosleep)(SPAN(span), left);
  if (status != 0 && left) shrink_in_place(left);
  return status;
}

EXPORT int clock_nanosleep(clockid_t clock, int flags, const struct timespec *time, struct timespec *left) {
  if (flags & TIMER_ABSTIME) return REAL(clock_nanosleep)(clock, flags, DEADLINE(clock, time), left);
  if (!follows_lab(clock)) return REAL(clock_nanosleep)(clock, flags, time, left);
  int error = REAL(clock_nanosleep)(clock, flags, SPAN(time), left);
  if (error && left) shrink_in_place(left);
  return error;
}

EXPORT int usleep(useconds_t microseconds) {
  struct timespec span = timespec_of(microseconds * INT64_C(1000));
  return nanosleep(&span, NULL);
}

EXPORT unsigned sleep(unsigned seconds) {
  struct timespec left = {.tv_sec = seconds};
  return nanosleep(&left, &left) == 0 ? 0 : (unsigned)left.tv_sec;
}

EXPORT int sigtimedwait(const sigset_t *signals, siginfo_t *info, const struct timespec *span) {
  return REAL(sigtimedwait)(signals, info, SPAN(span));
}

// Waiting for other threads

EXPORT int pthread_cond_timedwait(pthread_cond_t *condition, pthread_mutex_t *mutex, const struct timespec *deadline) {
  return REAL_SINCE(pthread_cond_timedwait, "GLIBC_2.3.2")(condition, mutex, DEADLINE(clock_of(deadline), deadline));
}

EXPORT int pthread_cond_clockwait(pthread_cond_t *condition, pthread_mutex_t *mutex, clockid_t clock,
                                  const struct timespec *deadline) {
  return REAL(pthread_cond_clockwait)(condition, mutex, clock, DEADLINE(clock, deadline));
}

#define WAITS_UNTIL(timed, clocked, Object)                                               \
  EXPORT int timed(Object *object, const struct timespec *deadline) {                     \
    return REAL(timed)(object, DEADLINE(CLOCK_REALTIME, deadline));                       \
  }                                                                                       \
  EXPORT int clocked(Object *object, clockid_t clock, const struct timespec *deadline) {  \
    return REAL(clocked)(object, clock, DEADLINE(clock, deadline));                       \
  }

WAITS_UNTIL(sem_timedwait, sem_clockwait, sem_t)
WAITS_UNTIL(pthread_mutex_timedlock, pthread_mutex_clocklock, pthread_mutex_t)
WAITS_UNTIL(pthread_rwlock_timedrdlock, pthread_rwlock_clockrdlock, pthread_rwlock_t)
WAITS_UNTIL(pthread_rwlock_timedwrlock, pthread_rwlock_clockwrlock, pthread_rwlock_t)

// Timers

static struct itimerspec host_timer(const struct itimerspec *timer, int is_absolute) {
  const struct timespec *first = &timer->it_value;
  // Zero disarms it.
  int is_deadline = is_absolute && (first->tv_sec || first->tv_nsec);
  return (struct itimerspec){
      .it_interval = *SPAN(&timer->it_interval),
      .it_value = is_deadline ? *DEADLINE(clock_of(first), first) : *SPAN(first),
  };
}

static int with_lab_timer(int status, struct itimerspec *timer) {
  if (status == 0 && timer) {
    shrink_in_place(&timer->it_interval);
    shrink_in_place(&timer->it_value);
  }
  return status;
}

EXPORT int timerfd_settime(int file, int flags, const struct itimerspec *timer, struct itimerspec *old) {
  struct itimerspec slow = host_timer(timer, flags & TFD_TIMER_ABSTIME);
  return with_lab_timer(REAL(timerfd_settime)(file, flags, &slow, old), old);
}

EXPORT int timerfd_gettime(int file, struct itimerspec *timer) {
  return with_lab_timer(REAL(timerfd_gettime)(file, timer), timer);
}

EXPORT int timer_settime(timer_t id, int flags, const struct itimerspec *timer, struct itimerspec *old) {
  struct itimerspec slow = host_timer(timer, flags & TIMER_ABSTIME);
  return with_lab_timer(REAL_SINCE(timer_settime, "GLIBC_2.3.3")(id, flags, &slow, old), old);
}

static struct itimerval convert_itimer(const struct itimerval *timer, int64_t (*convert)(int64_t)) {
  return (struct itimerval){convert_timeval(timer->it_interval, convert), convert_timeval(timer->it_value, convert)};
}

EXPORT int setitimer(__itimer_which_t which, const struct itimerval *timer, struct itimerval *old) {
  if (which != ITIMER_REAL || !timer) return REAL(setitimer)(which, timer, old);
  struct itimerval slow = convert_itimer(timer, stretch);
  int status = REAL(setitimer)(which, &slow, old);
  if (status == 0 && old) *old = convert_itimer(old, shrink);
  return status;
}

EXPORT unsigned alarm(unsigned seconds) {
  struct itimerval old = {0};
  setitimer(ITIMER_REAL, &(struct itimerval){.it_value.tv_sec = seconds}, &old);
  return (unsigned)old.it_value.tv_sec + (old.it_value.tv_usec > 0);
}

// The C++ and Rust libraries wait on futexes by themselves, and some programs read the clock this way.
EXPORT long syscall(long number, ...) {
  long arguments[6];
  va_list list;
  va_start(list, number);
  for (int index = 0; index < 6; index++) arguments[index] = va_arg(list, long);
  va_end(list);

  if (number == SYS_clock_gettime) return lab_gettime((clockid_t)arguments[0], (struct timespec *)arguments[1]);
  struct timespec room;
  if (number == SYS_futex) {
    int operation = (int)arguments[1];
    const struct timespec *time = (const struct timespec *)arguments[3];
    clockid_t clock = operation & FUTEX_CLOCK_REALTIME ? CLOCK_REALTIME : CLOCK_MONOTONIC;
    if ((operation & FUTEX_CMD_MASK) == FUTEX_WAIT) arguments[3] = (long)host_span(time, &room);
    if ((operation & FUTEX_CMD_MASK) == FUTEX_WAIT_BITSET) arguments[3] = (long)host_deadline(clock, time, &room);
  }
  return REAL(syscall)(number, arguments[0], arguments[1], arguments[2], arguments[3], arguments[4], arguments[5]);
}
