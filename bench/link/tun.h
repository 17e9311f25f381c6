/* What the programs between the two TUN devices "wan" have in common. Include it first. */
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <linux/if.h>
#include <linux/if_tun.h>
#include <poll.h>
#include <sched.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <time.h>
#include <unistd.h>

enum { MTU = 1500, BATCH = 64, NS_PER_S = 1000000000 };

static void fail(const char *what) {
  perror(what);
  exit(1);
}

static int64_t now_ns(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (int64_t)now.tv_sec * NS_PER_S + now.tv_nsec;
}

static int attach(const char *namespace_file) {
  int namespace = open(namespace_file, O_RDONLY);
  if (namespace < 0 || setns(namespace, CLONE_NEWNET) < 0) fail(namespace_file);
  close(namespace);
  struct ifreq request = {.ifr_name = "wan", .ifr_flags = IFF_TUN | IFF_NO_PI};
  int device = open("/dev/net/tun", O_RDWR | O_NONBLOCK);
  if (device < 0 || ioctl(device, TUNSETIFF, &request) < 0) fail("/dev/net/tun");
  return device;
}

/* Asks to be woken on time, and tells the caller that packets will now pass. */
static void begin(void) {
  if (prctl(PR_SET_TIMERSLACK, 1) < 0) fail("timer slack");
  if (setpriority(PRIO_PROCESS, 0, -15) < 0) perror("the delay may be uneven: setpriority");
  puts("ready");
  fflush(stdout);
}

/* Waits for one of the files, or until a time. INT64_MAX is never. */
static void await(struct pollfd *watched, nfds_t count, int64_t until_ns) {
  int64_t wait_ns = until_ns - now_ns();
  if (wait_ns < 0) wait_ns = 0;
  struct timespec wait = {wait_ns / NS_PER_S, wait_ns % NS_PER_S};
  if (ppoll(watched, count, until_ns == INT64_MAX ? NULL : &wait, NULL) < 0 && errno != EINTR) fail("ppoll");
}
