// wire INTERFACE TAP SETTINGS_FIFO SEED
//
// One direction of a link with delay, jitter or loss. A filter turns the frames that leave INTERFACE aside into TAP.
// This holds or drops each, and sends it out of INTERFACE again with a mark that the filter lets through.
// Each line of the FIFO gives the delay and the jitter in nanoseconds, and the share of frames to lose.
#define _GNU_SOURCE
#include <err.h>
#include <fcntl.h>
#include <linux/if_tun.h>
#include <net/if.h>
#include <netpacket/packet.h>
#include <poll.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <time.h>
#include <unistd.h>

#define SECOND INT64_C(1000000000)
#define PASSED_MARK 1
#define TAP_FRAMES 4096
// More than a gigabit link holds in a quarter of a second. Only a storm gets there.
#define MOST_BYTES_HELD (32 << 20)

struct frame {
  struct frame *next;
  int64_t due;
  size_t length;
  unsigned char bytes[];
};

static struct frame *first, *last;
static size_t bytes_held;
static double delay, jitter, loss;
static unsigned short random_state[3];

static int64_t now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec * SECOND + time.tv_nsec;
}

static int open_tap(const char *name, int socket) {
  struct ifreq request = {.ifr_flags = IFF_TAP | IFF_NO_PI};
  snprintf(request.ifr_name, sizeof request.ifr_name, "%s", name);
  int tap = open("/dev/net/tun", O_RDWR | O_NONBLOCK);
  if (tap < 0 || ioctl(tap, TUNSETIFF, &request) < 0) err(1, "cannot make %s", name);
  request.ifr_qlen = TAP_FRAMES;
  if (ioctl(socket, SIOCSIFTXQLEN, &request) < 0) err(1, "cannot lengthen the queue of %s", name);
  request.ifr_flags = IFF_UP | IFF_NOARP;
  if (ioctl(socket, SIOCSIFFLAGS, &request) < 0) err(1, "cannot bring %s up", name);
  return tap;
}

static int open_sender(void) {
  int sender = socket(AF_PACKET, SOCK_RAW | SOCK_NONBLOCK, 0);
  if (sender < 0 || setsockopt(sender, SOL_SOCKET, SO_MARK, &(int){PASSED_MARK}, sizeof(int)) < 0)
    err(1, "cannot open a packet socket");
  // Frames in the port's queue count against the socket, which should not be the one to drop them.
  setsockopt(sender, SOL_SOCKET, SO_SNDBUFFORCE, &(int){MOST_BYTES_HELD}, sizeof(int));
  return sender;
}

static void read_settings(FILE *fifo) {
  char line[128];
  while (fgets(line, sizeof line, fifo))
    if (sscanf(line, "%lf %lf %lf", &delay, &jitter, &loss) != 3) errx(1, "these are no settings: %s", line);
  clearerr(fifo);
}

// A frame waits for those before it, so jitter reorders nothing.
static void take_frames(int tap) {
  static unsigned char bytes[65536];
  for (ssize_t length; (length = read(tap, bytes, sizeof bytes)) > 0;) {
    double spread = jitter * (2 * erand48(random_state) - 1);
    if (erand48(random_state) < loss || bytes_held > MOST_BYTES_HELD) continue;
    struct frame *frame = malloc(sizeof *frame + (size_t)length);
    if (!frame) err(1, "cannot hold a frame");
    *frame = (struct frame){.due = now() + (int64_t)(delay + spread), .length = (size_t)length};
    memcpy(frame->bytes, bytes, frame->length);
    bytes_held += frame->length;
    if (first) last->next = frame;
    else first = frame;
    last = frame;
  }
}

// A frame that a full queue or a pulled cable refuses is lost, as it would be without us.
static void send_due_frames(int sender, const struct sockaddr_ll *port) {
  while (first && first->due <= now()) {
    struct frame *frame = first;
    sendto(sender, frame->bytes, frame->length, 0, (const struct sockaddr *)port, sizeof *port);
    first = frame->next;
    bytes_held -= frame->length;
    free(frame);
  }
}

int main(int count, char **arguments) {
  if (count != 5) errx(2, "usage: wire INTERFACE TAP SETTINGS_FIFO SEED");
  struct sockaddr_ll port = {.sll_family = AF_PACKET, .sll_ifindex = (int)if_nametoindex(arguments[1])};
  if (!port.sll_ifindex) err(1, "%s", arguments[1]);
  uint64_t seed = strtoull(arguments[4], NULL, 10);
  memcpy(random_state, &seed, sizeof random_state);
  // By default the kernel may let a timer run 50 µs late.
  prctl(PR_SET_TIMERSLACK, 1);
  int sender = open_sender();
  int tap = open_tap(arguments[2], sender);
  // Last, because whoever writes the first settings waits for this.
  FILE *fifo = fdopen(open(arguments[3], O_RDWR | O_NONBLOCK), "r");
  if (!fifo) err(1, "%s", arguments[3]);

  for (;;) {
    struct pollfd inputs[] = {{.fd = fileno(fifo), .events = POLLIN}, {.fd = tap, .events = POLLIN}};
    int64_t wait = first ? first->due - now() : 0;
    struct timespec span = wait > 0 ? (struct timespec){wait / SECOND, wait % SECOND} : (struct timespec){0};
    ppoll(inputs, 2, first ? &span : NULL, NULL);
    if (inputs[0].revents) read_settings(fifo);
    if (inputs[1].revents & POLLERR) errx(1, "%s is gone", arguments[2]);
    if (inputs[1].revents) take_frames(tap);
    send_due_frames(sender, &port);
  }
}
