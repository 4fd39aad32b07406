// Tells the lab when this switch's tables change, and what its ports had counted at a past moment. It goes into the
// background once it is subscribed. orchestrator/measuring/outside/switch-watcher.ts reads its lines, whose times are
// milliseconds since its start:
//
//   @meter watching TIME_OF_DAY
//   @meter changed AT ENTRIES           AT is the last change since the line before
//   @meter counted BEFORE | AFTER       each is AT, then PORT:FRAMES_IN:BYTES_IN:FRAMES_OUT:BYTES_OUT for each port
//
// Each line written to ORDERS is answered by one `counted`: a time, to get the two readings around it, or `begin`, from
// which on readings are kept.
//
// Its argument, such as 1.3, is the only version of OpenFlow that the switch speaks. Without one it uses 1.0 and 1.4.
#define _GNU_SOURCE
#include <fcntl.h>
#include <poll.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <time.h>
#include <unistd.h>

#define BRIDGE "/run/openvswitch/br0.mgmt"
#define ORDERS "/run/ibctl/watch-switch"
#define NEVER 1e15
// Changes are stamped at once, and reported together after this long.
#define REPORT_MS 20
// Readings thin out, so that any moment is known to the same share of the time since `begin`.
#define SHORTEST_READING_MS 10
#define READING_SHARE 0.04

enum { V10 = 1, V11, V12, V13, V14 };
enum { HELLO, ERROR, ECHO_REQUEST, ECHO_REPLY, EXPERIMENTER, SET_ASYNC_14 = 28, REQUEST_FORWARD_14 = 32 };
// As from OpenFlow 1.1 on. In 1.0 each is 2 less.
enum { MULTIPART_REQUEST = 18, MULTIPART_REPLY, BARRIER_REQUEST, BARRIER_REPLY };
enum { FLOW_ADDED, FLOW_DELETED, FLOW_MODIFIED };
enum { IDLE_TIMEOUT, HARD_TIMEOUT };

#define NICIRA 0, 0, 0x23, 0x20
#define ANY_MATCH 0, 1, 0, 4, 0, 0, 0, 0
#define NICIRA_MONITOR NICIRA, 0, 0, 0, 2
// An id, then: present, added, deleted and modified entries with their actions, on any port, in any table.
#define ALL_FLOWS_10 0, 0, 0, 1, 0, 0x1f, 0xff, 0xff, 0, 0, 0xff, 0, 0, 0, 0, 0

// These are bodies of messages. The flow monitor has four forms, and before Open vSwitch 3.0 only the first.
static const uint8_t MONITOR_10[] = {0xff, 0xff, 0, 0, NICIRA_MONITOR, 0, 0, 0, 0, ALL_FLOWS_10};
static const uint8_t MONITOR_11[] = {0xff, 0xff, 0, 0, 0, 0, 0, 0, NICIRA_MONITOR, ALL_FLOWS_10};
static const uint8_t MONITOR_13[] = {
    0xff, 0xff, 0, 0, 0, 0, 0, 0, 'O', 'N', 'F', 0, 0, 0, 0x07, 0x4e, // The ONF's extension 1870.
    0, 0, 0, 1, 0, 0x1f, 0, 4, 0xff, 0xff, 0xff, 0xff, 0xff, 0, 0, 0, ANY_MATCH,
};
static const uint8_t MONITOR_14[] = {
    0, 16, 0, 0, 0, 0, 0, 0, // OFPMP_FLOW_MONITOR.
    0, 0, 0, 1, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0, 0x1f, 0xff, 0, ANY_MATCH,
};

// A controller id of our own: an OpenFlow 1.0 connection without one turns table misses into packet-ins.
static const uint8_t CONTROLLER_ID[] = {NICIRA, 0, 0, 0, 20, 0, 0, 0, 0, 0, 0, 0xff, 0xfe};

// The switch passes on the requests by which others change groups and meters.
static const uint8_t ASYNC_MESSAGES[] = {
    NICIRA, 0, 0, 0, 27, // Before OpenFlow 1.4 this is an extension.
    0, 1, 0, 8, 0, 0, 0, 0, // No packet-ins,
    0, 3, 0, 8, 0, 0, 0, 0, // no port changes,
    0, 5, 0, 8, 0, 0, 0, 0, // no removed flows,
    0, 11, 0, 8, 0, 0, 0, 3, // but group and meter requests.
};

struct connection {
  int socket;
  int subscribed;
  uint8_t version;
  size_t held;
  uint8_t bytes[1 << 17];
};

// Hashes of what identifies a flow entry and of what it does. `content` is 0 once it is deleted.
struct entry {
  uint64_t key, content;
};

struct reading {
  double at;
  char *ports;
};

static struct connection flows, groups;
static struct entry *entries;
static size_t entry_count, entry_slots;
static struct reading *readings;
static size_t reading_count;
static int counters;
static double started_at, begun_at = NEVER, reading_due = NEVER, report_due = NEVER, changed_at;
static unsigned unreported;

static void fail(const char *what) {
  printf("@ibctl broken watch-switch %s\n", what);
  exit(1);
}

static void *allocated(void *memory) {
  if (!memory) fail("ran out of memory");
  return memory;
}

static double clock_ms(clockid_t clock) {
  struct timespec time;
  clock_gettime(clock, &time);
  return time.tv_sec * 1e3 + time.tv_nsec / 1e6;
}

static double now(void) { return clock_ms(CLOCK_MONOTONIC) - started_at; }

static size_t read16(const uint8_t *bytes) { return bytes[0] << 8 | bytes[1]; }

static void note_change(void) {
  changed_at = now();
  if (unreported++ == 0) report_due = changed_at + REPORT_MS;
}

static void report_changes(void) {
  if (unreported > 0) printf("@meter changed %.3f %u\n", changed_at, unreported);
  unreported = 0;
  report_due = NEVER;
}

// FNV-1a.
static uint64_t hash(uint64_t sofar, const uint8_t *bytes, size_t length) {
  for (size_t i = 0; i < length; i++) sofar = (sofar ^ bytes[i]) * 0x100000001b3;
  return sofar;
}

static struct entry *slot_for(uint64_t key) {
  size_t slot = key % entry_slots;
  while (entries[slot].key && entries[slot].key != key) slot = (slot + 1) % entry_slots;
  return &entries[slot];
}

static struct entry *entry_for(uint64_t key) {
  if (2 * entry_count >= entry_slots) {
    struct entry *old = entries;
    size_t old_slots = entry_slots;
    entry_slots = 2 * old_slots + 127;
    entries = allocated(calloc(entry_slots, sizeof *entries));
    for (size_t i = 0; i < old_slots; i++)
      if (old[i].key) *slot_for(old[i].key) = old[i];
    free(old);
  }
  struct entry *entry = slot_for(key);
  if (!entry->key) entry_count++;
  entry->key = key;
  return entry;
}

// Takes a `struct nx_flow_update_full`, or its successor in OpenFlow 1.4. An entry that ages out is remembered as if it
// had stayed, so that neither its going nor its return is a change.
static void take_flow_update(const uint8_t *update, size_t length) {
  const uint64_t basis = 0xcbf29ce484222325;
  const uint8_t *priority = update + 6, *timeouts = update + 8, *table = update + 14, *cookie = update + 16;
  size_t event = read16(update + 2), reason = read16(update + 4), match_length = read16(update + 12);
  if (flows.version >= V14) {
    table = update + 4, reason = update[5], timeouts = update + 6, priority = update + 10;
    match_length = read16(update + 26);
    // Its first event is for an entry that was there already.
    if (event > 0) event--;
  }
  if (event == FLOW_DELETED && (reason == IDLE_TIMEOUT || reason == HARD_TIMEOUT)) return;
  struct entry *entry = entry_for(hash(hash(hash(basis, table, 1), priority, 2), update + 24, match_length) | 1);
  uint64_t content = event == FLOW_DELETED ? 0 : hash(hash(basis, timeouts, 4), cookie, length - 16) | 1;
  if (event != FLOW_ADDED || content != entry->content) note_change();
  entry->content = content;
}

static uint8_t type_in(const struct connection *one, uint8_t type) { return one->version == V10 ? type - 2 : type; }

static void take_message(struct connection *from, uint8_t *message, size_t length) {
  uint8_t type = message[1];
  if (type == ERROR) {
    fail(flows.version > V10 ? "was refused: pinning this version of OpenFlow takes Open vSwitch 3.0 or later"
                             : "was refused by Open vSwitch");
  } else if (type == ECHO_REQUEST) {
    message[1] = ECHO_REPLY;
    send(from->socket, message, length, MSG_NOSIGNAL);
  } else if (type == type_in(from, BARRIER_REPLY)) {
    from->subscribed = 1;
  } else if (from == &groups && type == (from->version >= V14 ? REQUEST_FORWARD_14 : EXPERIMENTER)) {
    note_change();
  } else if (from == &flows && type == type_in(from, MULTIPART_REPLY)) {
    for (size_t at = from->version >= V14 ? 16 : 24, size; at + 24 <= length && (size = read16(message + at)) >= 24; at += size)
      take_flow_update(message + at, size);
  }
}

// Returns 0 once the switch has closed the connection.
static int receive(struct connection *from) {
  ssize_t count = read(from->socket, from->bytes + from->held, sizeof from->bytes - from->held);
  if (count <= 0) return 0;
  from->held += count;
  size_t at = 0;
  for (size_t length; at + 8 <= from->held && at + (length = read16(from->bytes + at + 2)) <= from->held; at += length)
    take_message(from, from->bytes + at, length);
  from->held -= at;
  memmove(from->bytes, from->bytes + at, from->held);
  return 1;
}

// Puts a message behind the `*length` bytes that `batch` has.
static void append(uint8_t *batch, size_t *length, uint8_t version, uint8_t type, const uint8_t *body, size_t size) {
  memcpy(batch + *length, (uint8_t[]){version, type, 0, 8 + size, 0, 0, 0, 0}, 8);
  if (body) memcpy(batch + *length + 8, body, size);
  *length += 8 + size;
}

static void send_subscription(const struct connection *to) {
  uint8_t batch[128], version = to->version;
  size_t length = 0;
#define APPEND(type, body) append(batch, &length, version, type, body, sizeof body)
  append(batch, &length, version, HELLO, NULL, 0);
  if (to == &flows) {
    APPEND(EXPERIMENTER, CONTROLLER_ID);
    uint8_t request = type_in(to, MULTIPART_REQUEST);
    if (version == V10) APPEND(request, MONITOR_10);
    else if (version < V13) APPEND(request, MONITOR_11);
    else if (version == V13) APPEND(request, MONITOR_13);
    else APPEND(request, MONITOR_14);
  } else if (version < V14) {
    APPEND(EXPERIMENTER, ASYNC_MESSAGES);
  } else {
    append(batch, &length, version, SET_ASYNC_14, ASYNC_MESSAGES + 8, sizeof ASYNC_MESSAGES - 8);
  }
  append(batch, &length, version, type_in(to, BARRIER_REQUEST), NULL, 0);
  send(to->socket, batch, length, MSG_NOSIGNAL);
}

static void subscribe(struct connection *to) {
  const struct sockaddr_un bridge = {AF_UNIX, BRIDGE};
  if (to->subscribed) close(to->socket);
  to->socket = socket(AF_UNIX, SOCK_STREAM, 0);
  to->subscribed = to->held = 0;
  // Whoever watches the daemon reports its death.
  if (connect(to->socket, (const struct sockaddr *)&bridge, sizeof bridge) < 0) exit(1);
  send_subscription(to);
  while (!to->subscribed)
    if (!receive(to)) exit(1);
}

static void take_reading(void) {
  static char table[1 << 18];
  size_t length = 0, size;
  for (ssize_t count; (count = pread(counters, table + length, sizeof table - 1 - length, length)) > 0;) length += count;
  table[length] = '\0';

  readings = allocated(realloc(readings, (reading_count + 1) * sizeof *readings));
  struct reading *reading = &readings[reading_count++];
  reading->at = now();
  FILE *ports = allocated(open_memstream(&reading->ports, &size));
  for (char *line = strtok(table, "\n"); line; line = strtok(NULL, "\n")) {
    unsigned long long port, bytes_in, frames_in, bytes_out, frames_out;
    const char *format = " eth%llu: %llu %llu %*u %*u %*u %*u %*u %*u %llu %llu";
    if (sscanf(line, format, &port, &bytes_in, &frames_in, &bytes_out, &frames_out) == 5)
      fprintf(ports, " %llu:%llu:%llu:%llu:%llu", port, frames_in, bytes_in, frames_out, bytes_out);
  }
  fclose(ports);

  double pause = READING_SHARE * (reading->at - begun_at);
  if (begun_at < NEVER) reading_due = reading->at + (pause > SHORTEST_READING_MS ? pause : SHORTEST_READING_MS);
}

static void obey(const char *order) {
  int begins = strcmp(order, "begin") == 0;
  if (begins) begun_at = now();
  report_changes();
  take_reading();
  double wanted = begins ? NEVER : atof(order);
  const struct reading *after = &readings[reading_count - 1];
  while (after > readings && after[-1].at >= wanted) after--;
  const struct reading *before = after > readings && after->at > wanted ? after - 1 : after;
  printf("@meter counted %.3f%s | %.3f%s\n", before->at, before->ports, after->at, after->ports);
}

// Each order was one short write, so none arrives in part.
static void take_orders(int fifo) {
  char text[4096] = "", *rest = text;
  if (read(fifo, text, sizeof text - 1) <= 0) return;
  for (char *order; (order = strsep(&rest, "\n")) && *order;) obey(order);
}

int main(int count, char **arguments) {
  // A line must leave in one write, as others print to the same pipe.
  static char line[1 << 17];
  setvbuf(stdout, line, _IOLBF, sizeof line);
  started_at = clock_ms(CLOCK_MONOTONIC);
  printf("@meter watching %.3f\n", clock_ms(CLOCK_REALTIME));
  mkfifo(ORDERS, 0600);
  int orders = open(ORDERS, O_RDWR);
  counters = open("/proc/net/dev", O_RDONLY);
  if (orders < 0 || counters < 0) fail("cannot open its files");
  int minor;
  int is_pinned = count > 1 && sscanf(arguments[1], "1.%d", &minor) == 1;
  flows.version = is_pinned ? V10 + minor : V10;
  groups.version = is_pinned ? V10 + minor : V14;
  subscribe(&flows);
  // OpenFlow 1.0 has neither groups nor meters.
  if (groups.version > V10) subscribe(&groups);
  else groups.socket = -1;
  pid_t child = fork();
  if (child != 0) return child < 0;

  for (;;) {
    struct pollfd inputs[] = {{flows.socket, POLLIN, 0}, {groups.socket, POLLIN, 0}, {orders, POLLIN, 0}};
    double due = report_due < reading_due ? report_due : reading_due, wait = due - now();
    poll(inputs, 3, due == NEVER ? -1 : wait > 0 ? (int)wait + 1 : 0);
    // The switch closes all its connections when its datapath id changes.
    if (inputs[0].revents && !receive(&flows)) subscribe(&flows);
    if (inputs[1].revents && !receive(&groups)) subscribe(&groups);
    if (inputs[2].revents) take_orders(orders);
    if (now() >= report_due) report_changes();
    if (now() >= reading_due) take_reading();
  }
}
