// The kernel stamps packets with the host's time of day, and programs such as ping set that against their own clock.
#include "lab-clock.h"

#include <linux/sockios.h>
#include <stdarg.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <sys/time.h>

static void convert_timespec(struct timespec *stamp) {
  // Zero stands for a stamp that was not taken.
  if (stamp->tv_sec) *stamp = timespec_of(lab_reading(CLOCK_REALTIME, nanoseconds(stamp)));
}

static void convert_timeval(struct timeval *stamp) {
  struct timespec time = {stamp->tv_sec, stamp->tv_usec * 1000};
  convert_timespec(&time);
  *stamp = (struct timeval){time.tv_sec, time.tv_nsec / 1000};
}

static void convert_stamps(struct msghdr *message) {
  for (struct cmsghdr *part = CMSG_FIRSTHDR(message); part; part = CMSG_NXTHDR(message, part)) {
    if (part->cmsg_level != SOL_SOCKET || part->cmsg_len < CMSG_LEN(sizeof(struct timespec))) continue;
    void *stamp = CMSG_DATA(part);
    if (part->cmsg_type == SCM_TIMESTAMP) convert_timeval(stamp);
    // Of the last kind's three stamps, only the first is the kernel's.
    if (part->cmsg_type == SCM_TIMESTAMPNS || part->cmsg_type == SCM_TIMESTAMPING) convert_timespec(stamp);
  }
}

EXPORT ssize_t recvmsg(int socket, struct msghdr *message, int flags) {
  ssize_t size = REAL(recvmsg)(socket, message, flags);
  if (size >= 0) convert_stamps(message);
  return size;
}

EXPORT int recvmmsg(int socket, struct mmsghdr *messages, unsigned most, int flags, struct timespec *span) {
  int count = REAL(recvmmsg)(socket, messages, most, flags, span);
  for (int index = 0; index < count; index++) convert_stamps(&messages[index].msg_hdr);
  return count;
}

EXPORT int ioctl(int file, unsigned long request, ...) {
  va_list list;
  va_start(list, request);
  void *argument = va_arg(list, void *);
  va_end(list);
  int status = REAL(ioctl)(file, request, argument);
  if (status == 0 && request == SIOCGSTAMP) convert_timeval(argument);
  if (status == 0 && request == SIOCGSTAMPNS) convert_timespec(argument);
  return status;
}
