// send-probes MARK DEVICE FLOW...
//
// Probes control paths from this node's own interface and addresses. A probe is a TCP ACK that belongs to no
// connection. The target's kernel answers it at once with a RST whose sequence number is the probe's acknowledgement
// number. Both match the control rules, and neither is ever retransmitted.
//
// A FLOW is SOURCE_PORT,TARGET_MAC,TARGET_IP,TARGET_PORT,INTERVAL_MS,FIRST_AFTER_MS. The program goes into the
// background, stops sending at SIGUSR1, and ends at SIGTERM. orchestrator/measuring/probes/prober.ts reads its lines, whose times
// are milliseconds since its start:
//
//   @meter probes MARK started PID TIME_OF_DAY
//   @meter probes MARK saw SIGHTING...      sFLOW:NUMBER:AT for a probe sent, aFLOW:NUMBER:AT for an answer
//   @meter probes MARK stopped              every probe sent has been reported
//   @meter probes MARK ended                and so has every answer
#define _GNU_SOURCE
#include <arpa/inet.h>
#include <linux/filter.h>
#include <net/ethernet.h>
#include <net/if.h>
#include <netinet/ip.h>
#include <netinet/tcp.h>
#include <netpacket/packet.h>
#include <poll.h>
#include <signal.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/signalfd.h>
#include <time.h>
#include <unistd.h>

#define NEVER 1e15
#define REPORT_MS 25
// Probes must not keep step with the second. busybox's DHCP client misses a tick that comes while it reads a frame, and
// so would never ask again.
#define OUT_OF_STEP 0.99938

struct segment {
  struct iphdr ip;
  struct tcphdr tcp;
};

struct flow {
  struct sockaddr_ll target;
  struct segment probe;
  double interval, due;
  uint32_t sent;
};

static const char *mark;
static struct flow *flows;
static int flow_count, wire;
static double started_at, report_due = NEVER;
// A pipe keeps a line of up to 4096 bytes whole, whoever else prints to it.
static char sightings[4000];
static size_t sightings_length;

static void fail(const char *what) {
  printf("send-probes: %s\n", what);
  exit(1);
}

static double clock_ms(clockid_t clock) {
  struct timespec time;
  clock_gettime(clock, &time);
  return time.tv_sec * 1e3 + time.tv_nsec / 1e6;
}

static double now(void) { return clock_ms(CLOCK_MONOTONIC) - started_at; }

static void report(void) {
  if (sightings_length > 0) dprintf(STDOUT_FILENO, "@meter probes %s saw%s\n", mark, sightings);
  sightings_length = 0;
  report_due = NEVER;
}

static void note(char kind, const struct flow *flow, uint32_t number) {
  double at = now();
  if (sightings_length == 0) report_due = at + REPORT_MS;
  sightings_length += sprintf(sightings + sightings_length, " %c%d:%u:%.2f", kind, (int)(flow - flows), number, at);
  if (sightings_length + 64 > sizeof sightings) report();
}

// RFC 1071. `sum` is what a pseudo-header adds.
static uint16_t checksum(const void *data, size_t length, uint32_t sum) {
  for (const uint8_t *bytes = data; length > 0; bytes += 2, length -= 2) sum += bytes[0] << 8 | bytes[1];
  while (sum >> 16) sum = (sum & 0xffff) + (sum >> 16);
  return htons(~sum);
}

static void send_probe(struct flow *flow) {
  struct segment probe = flow->probe;
  probe.tcp.ack_seq = htonl(flow->sent);
  // A controller drops a packet that it has just seen, and the next event's probes count from 0 again.
  probe.ip.id = htons((uint64_t)clock_ms(CLOCK_MONOTONIC));
  probe.ip.check = checksum(&probe.ip, sizeof probe.ip, 0);
  // The addresses of the pseudo-header lie just before the TCP header.
  const char *addresses = (const char *)&probe + offsetof(struct iphdr, saddr);
  probe.tcp.check = checksum(addresses, 8 + sizeof probe.tcp, IPPROTO_TCP + sizeof probe.tcp);
  note('s', flow, flow->sent++);
  // A probe that the interface does not take is lost like any other.
  sendto(wire, &probe, sizeof probe, MSG_DONTWAIT, (struct sockaddr *)&flow->target, sizeof flow->target);
  // After a stall the probes keep their phase, and those that are overdue are left out.
  flow->due += flow->interval * (1 + (long)((now() - flow->due) / flow->interval));
}

// A frame that this node's IP stack would not take answers nothing.
static void take_answers(void) {
  struct segment answer;
  struct sockaddr_ll from;
  socklen_t size = sizeof from;
  while (recvfrom(wire, &answer, sizeof answer, MSG_DONTWAIT, (struct sockaddr *)&from, &size) == sizeof answer) {
    for (struct flow *flow = flows; from.sll_pkttype == PACKET_HOST && flow < flows + flow_count; flow++) {
      const struct segment *probe = &flow->probe;
      if (answer.tcp.dest == probe->tcp.source && answer.ip.saddr == probe->ip.daddr && answer.ip.daddr == probe->ip.saddr)
        note('a', flow, ntohl(answer.tcp.seq));
    }
  }
}

// Only resets wake this program.
static void open_wire(const struct sockaddr_ll *device) {
  struct sock_filter is_reset[] = {
      BPF_STMT(BPF_LD | BPF_B | BPF_ABS, offsetof(struct iphdr, protocol)),
      BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, IPPROTO_TCP, 0, 3),
      BPF_STMT(BPF_LD | BPF_B | BPF_ABS, offsetof(struct segment, tcp.th_flags)),
      BPF_JUMP(BPF_JMP | BPF_JSET | BPF_K, TH_RST, 0, 1),
      BPF_STMT(BPF_RET | BPF_K, sizeof(struct segment)),
      BPF_STMT(BPF_RET | BPF_K, 0),
  };
  const struct sock_fprog filter = {sizeof is_reset / sizeof *is_reset, is_reset};
  wire = socket(AF_PACKET, SOCK_DGRAM, 0);
  if (wire < 0 || setsockopt(wire, SOL_SOCKET, SO_ATTACH_FILTER, &filter, sizeof filter) < 0 ||
      bind(wire, (const struct sockaddr *)device, sizeof *device) < 0)
    fail("cannot open a packet socket");
}

static uint32_t address_of(const char *device) {
  struct ifreq request = {0};
  strncpy(request.ifr_name, device, IFNAMSIZ - 1);
  if (ioctl(wire, SIOCGIFADDR, &request) < 0) fail("the interface has no address");
  return ((struct sockaddr_in *)&request.ifr_addr)->sin_addr.s_addr;
}

static struct flow parse_flow(const char *text, const struct sockaddr_ll *device, uint32_t source) {
  struct flow flow = {.target = *device};
  uint16_t from, to;
  char ip[16];
  uint8_t *mac = flow.target.sll_addr;
  int fields = sscanf(text, "%hu,%hhx:%hhx:%hhx:%hhx:%hhx:%hhx,%15[0-9.],%hu,%lf,%lf", &from, mac, mac + 1, mac + 2,
                      mac + 3, mac + 4, mac + 5, ip, &to, &flow.interval, &flow.due);
  if (fields != 11 || flow.interval <= 0) fail("a flow is malformed");
  flow.interval *= OUT_OF_STEP;
  flow.probe.tcp = (struct tcphdr){.source = htons(from), .dest = htons(to), .doff = 5, .ack = 1};
  flow.probe.ip = (struct iphdr){.version = 4, .ihl = 5, .tot_len = htons(sizeof flow.probe), .ttl = 255,
                                 .protocol = IPPROTO_TCP, .saddr = source, .daddr = inet_addr(ip)};
  return flow;
}

static int open_signals(void) {
  sigset_t signals;
  sigemptyset(&signals);
  sigaddset(&signals, SIGUSR1);
  sigaddset(&signals, SIGTERM);
  sigprocmask(SIG_BLOCK, &signals, NULL);
  return signalfd(-1, &signals, 0);
}

static void probe(int signals) {
  for (;;) {
    double due = report_due;
    for (int i = 0; i < flow_count; i++)
      if (flows[i].due < due) due = flows[i].due;
    long long wait_ns = due == NEVER ? 0 : 1e6 * (due - now());
    const struct timespec wait = {wait_ns > 0 ? wait_ns / 1000000000 : 0, wait_ns > 0 ? wait_ns % 1000000000 : 0};
    struct pollfd inputs[] = {{wire, POLLIN, 0}, {signals, POLLIN, 0}};
    ppoll(inputs, 2, due == NEVER ? NULL : &wait, NULL);

    if (inputs[0].revents) take_answers();
    struct signalfd_siginfo signal;
    if (inputs[1].revents && read(signals, &signal, sizeof signal) > 0) {
      for (int i = 0; i < flow_count; i++) flows[i].due = NEVER;
      report();
      dprintf(STDOUT_FILENO, "@meter probes %s %s\n", mark, signal.ssi_signo == SIGTERM ? "ended" : "stopped");
      if (signal.ssi_signo == SIGTERM) return;
    }
    for (int i = 0; i < flow_count; i++)
      if (now() >= flows[i].due) send_probe(&flows[i]);
    if (now() >= report_due) report();
  }
}

int main(int count, char **arguments) {
  if (count < 4) fail("usage: send-probes MARK DEVICE FLOW...");
  mark = arguments[1];
  const struct sockaddr_ll device = {.sll_family = AF_PACKET, .sll_protocol = htons(ETHERTYPE_IP),
                                     .sll_ifindex = if_nametoindex(arguments[2]), .sll_halen = ETHER_ADDR_LEN};
  open_wire(&device);
  uint32_t source = address_of(arguments[2]);
  flow_count = count - 3;
  flows = calloc(flow_count, sizeof *flows);
  for (int i = 0; i < flow_count; i++) flows[i] = parse_flow(arguments[3 + i], &device, source);
  int signals = open_signals();

  started_at = clock_ms(CLOCK_MONOTONIC);
  double time_of_day = clock_ms(CLOCK_REALTIME);
  pid_t child = fork();
  if (child != 0) return child < 0;
  dprintf(STDOUT_FILENO, "@meter probes %s started %d %.3f\n", mark, getpid(), time_of_day);
  probe(signals);
  return 0;
}
