// hold-guest CORE FOLDER KERNEL ARGUMENT...
//
// Runs a lab's kernel in FOLDER until it ends or this program's input closes, as it does when ibctl dies. Then it reaps
// all of the kernel's processes, removes FOLDER, and prints their CPU time in ms and the guest's memory in KiB.
// A "p" on its input pauses the kernel, and any other byte lets it continue.
#define _GNU_SOURCE
#include <err.h>
#include <ftw.h>
#include <poll.h>
#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/signalfd.h>
#include <sys/wait.h>
#include <unistd.h>

// The kernel and its programs take turns, never two at once. Waking each other on another core would cost more.
static void keep_to(int core) {
  cpu_set_t *cores = CPU_ALLOC(core + 1);
  size_t size = CPU_ALLOC_SIZE(core + 1);
  CPU_ZERO_S(size, cores);
  CPU_SET_S(core, size, cores);
  sched_setaffinity(0, size, cores);
  sched_setscheduler(0, SCHED_BATCH, &(struct sched_param){0});
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place) {
  (void)status, (void)kind, (void)place;
  remove(path);
  return 0;
}

int main(int count, char **words) {
  if (count < 4) errx(2, "usage: hold-guest CORE FOLDER KERNEL ARGUMENT...");
  sigset_t endings, before;
  sigemptyset(&endings);
  for (int *signal = (int[]){SIGCHLD, SIGTERM, SIGINT, SIGHUP, 0}; *signal; signal++) sigaddset(&endings, *signal);
  sigprocmask(SIG_BLOCK, &endings, &before);
  sigaction(SIGCHLD, &(struct sigaction){.sa_handler = SIG_DFL, .sa_flags = SA_NOCLDSTOP}, NULL);
  prctl(PR_SET_CHILD_SUBREAPER, 1);

  int kernel = fork();
  if (kernel < 0) err(1, "fork");
  if (kernel == 0) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    sigprocmask(SIG_SETMASK, &before, NULL);
    setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
    // The guest keeps open each of the host's files that it has read.
    struct rlimit files;
    getrlimit(RLIMIT_NOFILE, &files);
    setrlimit(RLIMIT_NOFILE, &(struct rlimit){files.rlim_max, files.rlim_max});
    keep_to(atoi(words[1]));
    dup2(2, 1);
    if (chdir(words[2]) == 0) execv(words[3], words + 3);
    err(127, "%s", words[3]);
  }

  struct pollfd waits[] = {{0, POLLIN, 0}, {signalfd(-1, &endings, 0), POLLIN, 0}};
  for (char order; poll(waits, 2, -1) > 0 && !waits[1].revents && read(0, &order, 1) == 1;)
    kill(kernel, order == 'p' ? SIGSTOP : SIGCONT);
  kill(kernel, SIGKILL);
  while (wait(NULL) > 0) continue;
  nftw(words[2], remove_entry, 16, FTW_DEPTH | FTW_PHYS);
  struct rusage used;
  getrusage(RUSAGE_CHILDREN, &used);
  long microseconds = (used.ru_utime.tv_sec + used.ru_stime.tv_sec) * 1000000 + used.ru_utime.tv_usec + used.ru_stime.tv_usec;
  // The kernel has touched each page that any of its programs has.
  printf("%ld %ld\n", microseconds / 1000, used.ru_maxrss);
}
