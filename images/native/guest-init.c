// Process 1 of a lab's own kernel. It mounts what the lab needs at paths that are the same on every host, and runs the
// orchestrator. Then it starts programs for it: Node would fork itself for each, which is slow under this kernel.
//
// A request is four connections to SOCKET: the request's own, and the program's input, output and errors. The first
// carries words that end in NUL: PLACE PID COUNT, so many variables, and the command; then it is shut. It is answered
// with a line for the process id and one for the exit code. orchestrator/lab/backends/uml/spawner.ts is the other end.
#define _GNU_SOURCE
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mount.h>
#include <sys/reboot.h>
#include <sys/resource.h>
#include <sys/signalfd.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/un.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#define LAB "/dev/lab"
#define SOCKET LAB "/spawner"
#define MOST_PIDS (1 << 18)
#define MOST_REQUEST_BYTES (2 << 20)
// Open vSwitch 3.1 counts no cores in a kernel's first 10 s, and then starts no handler thread.
#define START_SECONDS 20
// From linux/mount.h, which clashes with the C library's header.
#define CLONE_TREE 1
#define FROM_DESCRIPTOR 4

static int answers[MOST_PIDS];

static int must(int result, const char *what) {
  if (result < 0) err(1, "%s", what);
  return result;
}

static void write_file(const char *path, const char *text) {
  int file = must(open(path, O_WRONLY | O_CREAT, 0644), path);
  must(write(file, text, strlen(text)), path);
  close(file);
}

static void cover(const char *path, const char *with) {
  if (mount(with, path, NULL, MS_BIND, NULL) < 0 && errno != ENOENT && errno != EACCES) err(1, "%s", path);
}

// Dropbear stirs these into its random numbers. They count the guest's work for the host too, which differs between runs.
static void cover_counters(void) {
  const char *paths[] = {"/proc/timer_list", "/proc/interrupts", "/proc/vmstat"};
  for (int i = 0; i < 3; i++) cover(paths[i], LAB "/empty");
}

// The kernel was started in a folder of the host's that links to the rest.
static void mount_all(void) {
  const char *sources[] = {".", "ibctl", "result", "/"};
  const char *targets[] = {LAB "/job", LAB "/ibctl", LAB "/result", LAB "/host"};
  int trees[4];
  must(chdir("/proc/self/cwd"), "the job's folder");
  for (int i = 0; i < 4; i++) trees[i] = must(syscall(SYS_open_tree, AT_FDCWD, sources[i], CLONE_TREE), sources[i]);
  must(chdir("/"), "/");
  must(mount("lab", "/proc", "proc", 0, NULL), "/proc");
  must(mount("lab", "/sys", "sysfs", 0, NULL), "/sys");
  must(mount("lab", "/dev", "devtmpfs", 0, NULL), "/dev");
  mkdir(LAB, 0755), mkdir("/dev/shm", 0755), mkdir("/dev/pts", 0755);
  must(mount("lab", "/dev/shm", "tmpfs", 0, "mode=755,size=100%"), "/dev/shm");
  must(mount("lab", "/dev/pts", "devpts", 0, NULL), "/dev/pts");
  must(mount("lab", "/run", "tmpfs", 0, "mode=755"), "/run");
  for (int i = 0; i < 4; i++) {
    mkdir(targets[i], 0755);
    must(syscall(SYS_move_mount, trees[i], "", AT_FDCWD, targets[i], FROM_DESCRIPTOR), targets[i]);
    close(trees[i]);
  }
  const char *links[][2] = {{"/proc/self/fd", "/dev/fd"}, {"fd/0", "/dev/stdin"}, {"fd/1", "/dev/stdout"}, {"fd/2", "/dev/stderr"}};
  for (int i = 0; i < 4; i++) must(symlink(links[i][0], links[i][1]), links[i][1]);
  // See orchestrator/lab/backends/uml/guest-etc.ts.
  must(mount(LAB "/job/etc", "/etc", NULL, MS_BIND, NULL), "/etc");
  write_file(LAB "/empty", "");
  // OpenSSL would read the host's settings at each program's start. A variable would not reach commands run over SSH.
  cover("/etc/ssl/openssl.cnf", LAB "/empty");
  cover("/usr/lib/ssl/openssl.cnf", LAB "/empty");
  cover_counters();
}

static void set_limits(void) {
  // Killing some program instead would look like a failure of the scheme.
  write_file("/proc/sys/vm/panic_on_oom", "1");
  // Dropbear also reads /proc/net/tcp, which would show where in the kernel's memory each socket lies.
  write_file("/proc/sys/kernel/kptr_restrict", "2");
  write_file("/proc/sys/vm/overcommit_memory", "1");
  write_file("/proc/sys/kernel/pid_max", "262144");
  write_file("/proc/sys/kernel/threads-max", "262144");
  write_file("/proc/sys/fs/file-max", "4194304");
  // All nodes share these, where real ones would each have their own.
  write_file("/proc/sys/net/core/netdev_max_backlog", "30000");
  write_file("/proc/sys/net/ipv4/neigh/default/gc_thresh2", "1000000");
  write_file("/proc/sys/net/ipv4/neigh/default/gc_thresh3", "1000000");
  must(setrlimit(RLIMIT_NOFILE, &(struct rlimit){65536, 65536}), "the limit on files");
  must(setrlimit(RLIMIT_NPROC, &(struct rlimit){RLIM_INFINITY, RLIM_INFINITY}), "the limit on processes");
  // Computing takes no time, so there is none to share out: threads run in the order in which they became ready.
  write_file("/proc/sys/kernel/sched_rt_runtime_us", "-1");
  must(sched_setscheduler(0, SCHED_FIFO, &(struct sched_param){1}), "the scheduler");
}

struct start {
  int streams[3], is_new_node, node, shared;
  char **environment, **command;
};

static int become(void *argument) {
  struct start *start = argument;
  for (int i = 0; i < 3; i++) dup2(start->streams[i], i);
  sigset_t none;
  sigemptyset(&none);
  sigprocmask(SIG_SETMASK, &none, NULL);
  setsid();
  int failed = start->shared && setns(start->node, start->shared);
  if (start->is_new_node) {
    failed = mount("node", "/run", "tmpfs", 0, "mode=755") || mount("node", "/proc", "proc", 0, NULL) ||
             mount("node", "/sys", "sysfs", 0, NULL);
    if (!failed) cover_counters();
  }
  environ = start->environment;
  if (!failed) execvp(start->command[0], start->command);
  warn("%s", start->command[0]);
  _exit(127);
}

static int launch(struct start *start) {
  static char stack[1 << 18] __attribute__((aligned(16)));
  int spaces = start->is_new_node ? CLONE_NEWNS | CLONE_NEWNET | CLONE_NEWUTS | CLONE_NEWPID : 0;
  return clone(become, stack + sizeof stack, CLONE_VM | CLONE_VFORK | SIGCHLD | spaces, start);
}

static void serve(int listener, int self) {
  static char text[MOST_REQUEST_BYTES], *words[MOST_REQUEST_BYTES / 8];
  struct start start = {.node = -1};
  int answer = must(accept4(listener, NULL, NULL, SOCK_CLOEXEC), "accept");
  for (int i = 0; i < 3; i++) start.streams[i] = must(accept4(listener, NULL, NULL, SOCK_CLOEXEC), "accept");
  int length = must(recv(answer, text, sizeof text, MSG_WAITALL), "a request"), count = 0;
  if (length == sizeof text) errx(1, "a command is too long");
  for (char *word = text; word < text + length; word += strlen(word) + 1) {
    if (count == sizeof words / sizeof *words - 2) errx(1, "a command has too many words");
    if (count >= 3 && count == 3 + atoi(words[2])) words[count++] = NULL;
    words[count++] = word;
  }
  words[count] = NULL;
  start.environment = words + 3;
  start.command = words + 4 + atoi(words[2]);
  start.is_new_node = !strcmp(words[0], "new-node");
  if (!strcmp(words[0], "node")) start.shared = CLONE_NEWNS | CLONE_NEWNET | CLONE_NEWUTS;
  if (!strcmp(words[0], "network")) start.shared = CLONE_NEWNET;
  if (start.shared) start.node = syscall(SYS_pidfd_open, atoi(words[1]), 0);

  int joins = start.shared & CLONE_NEWNS;
  int pid = joins && setns(start.node, CLONE_NEWPID) < 0 ? -1 : launch(&start);
  if (joins) must(setns(self, CLONE_NEWPID), "setns");
  for (int i = 0; i < 3; i++) close(start.streams[i]);
  if (start.node >= 0) close(start.node);
  // Without a line, the node has lost power meanwhile.
  if (pid < 0) return (void)close(answer);
  dprintf(answer, "%d\n", pid);
  answers[pid] = answer;
}

static int start_orchestrator(void) {
  int nothing = must(open("/dev/null", O_RDWR | O_CLOEXEC), "/dev/null");
  char *environment[] = {"TZ=UTC0", NULL}, *command[] = {"/bin/sh", LAB "/job/main", NULL};
  return must(launch(&(struct start){{nothing, 2, 2}, .environment = environment, .command = command}), "clone");
}

int main(void) {
  int log = open("/proc/self/cwd/output", O_WRONLY | O_APPEND);
  for (int i = 0; i < 3; i++) dup2(log, i);
  mount_all();
  set_limits();
  sigset_t blocked;
  sigemptyset(&blocked), sigaddset(&blocked, SIGCHLD), sigaddset(&blocked, SIGPIPE);
  sigprocmask(SIG_BLOCK, &blocked, NULL);
  int listener = must(socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0), "socket");
  write_file("/proc/sys/net/core/somaxconn", "65536");
  must(bind(listener, (void *)&(struct sockaddr_un){AF_UNIX, SOCKET}, sizeof(struct sockaddr_un)), SOCKET);
  must(listen(listener, 65536), SOCKET);
  int self = must(syscall(SYS_pidfd_open, 1, 0), "pidfd_open");
  struct pollfd waits[] = {{listener, POLLIN, 0}, {must(signalfd(-1, &blocked, SFD_CLOEXEC), "signalfd"), POLLIN, 0}};

  if (access(LAB "/job/main", F_OK) < 0) warnx("booted"), reboot(RB_POWER_OFF);
  clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &(struct timespec){START_SECONDS, 0}, NULL);
  int orchestrator = start_orchestrator();
  for (;;) {
    poll(waits, 2, -1);
    if (waits[0].revents) serve(listener, self);
    struct signalfd_siginfo signal;
    if (!waits[1].revents || read(waits[1].fd, &signal, sizeof signal) < 0) continue;
    for (int pid, status; (pid = waitpid(-1, &status, WNOHANG)) > 0;) {
      if (pid == orchestrator) reboot(RB_POWER_OFF);
      if (!answers[pid]) continue;
      dprintf(answers[pid], "%d\n", WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status));
      close(answers[pid]);
      answers[pid] = 0;
    }
  }
}
