// Each time that a frame wakes a switch, it tries to read every one of its sockets. Those that `poll` has just found
// empty are answered here, without the kernel. What reaches one meanwhile ends the next `poll` at once.
#include "lean-switch.h"

#include <errno.h>
#include <poll.h>
#include <stdint.h>
#include <sys/socket.h>
#include <sys/uio.h>
#include <unistd.h>

#define MOST_FILES 1024

// Each `poll` of any thread has a number of its own.
static uint64_t polls, empty_at_poll[MOST_FILES];
static OF_THIS_THREAD uint64_t last_poll;

static int is_tracked(int file) { return file >= 0 && file < MOST_FILES; }

EXPORT int poll(struct pollfd *files, nfds_t count, int ms) {
  share_equal_pages();
  int ready = REAL(poll)(files, count, ms);
  last_poll = __atomic_add_fetch(&polls, 1, __ATOMIC_RELAXED);
  for (struct pollfd *file = files; ready >= 0 && file < files + count; file++) {
    int is_empty = file->events & POLLIN && !(file->revents & ~POLLOUT);
    if (is_empty && is_tracked(file->fd)) empty_at_poll[file->fd] = last_poll;
  }
  return ready;
}

EXPORT int close(int file) {
  if (is_tracked(file)) empty_at_poll[file] = 0;
  return REAL(close)(file);
}

static int was_empty(int file) { return last_poll && is_tracked(file) && empty_at_poll[file] == last_poll; }

#define UNLESS_EMPTY(name, file, ...) (was_empty(file) ? (errno = EAGAIN, -1) : REAL(name)(file, __VA_ARGS__))

EXPORT int accept(int file, __SOCKADDR_ARG peer, socklen_t *size) { return UNLESS_EMPTY(accept, file, peer, size); }

EXPORT ssize_t read(int file, void *bytes, size_t size) { return UNLESS_EMPTY(read, file, bytes, size); }

EXPORT ssize_t readv(int file, const struct iovec *parts, int count) { return UNLESS_EMPTY(readv, file, parts, count); }

EXPORT ssize_t recv(int file, void *bytes, size_t size, int flags) {
  return UNLESS_EMPTY(recv, file, bytes, size, flags);
}

EXPORT ssize_t recvmsg(int file, struct msghdr *message, int flags) {
  return UNLESS_EMPTY(recvmsg, file, message, flags);
}

EXPORT int recvmmsg(int file, struct mmsghdr *messages, unsigned count, int flags, struct timespec *span) {
  return UNLESS_EMPTY(recvmmsg, file, messages, count, flags, span);
}
