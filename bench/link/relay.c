/*
 * Joins the TUN devices "wan" of two network namespaces, and holds each packet for a fixed time.
 * It stands in for netem, which some kernels lack.
 *
 * usage: relay NAMESPACE_FILE NAMESPACE_FILE DELAY_US
 * Prints "ready" once attached, and ends when standard input does.
 */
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

enum { MTU = 1500, SLOTS = 16384, BATCH = 64, NS_PER_S = 1000000000 };

struct packet {
  int64_t due_ns;
  size_t length;
  char bytes[MTU];
};

/* One direction. While its ring is full, packets wait in the device's own queue. */
struct way {
  int from, to;
  uint64_t head, tail;
  struct packet ring[SLOTS];
};

static struct way ways[2];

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

static int has_room(const struct way *way) { return way->tail - way->head < SLOTS; }

static void take(struct way *way, int64_t delay_ns) {
  for (int i = 0; i < BATCH && has_room(way); i++) {
    struct packet *packet = &way->ring[way->tail % SLOTS];
    ssize_t length = read(way->from, packet->bytes, MTU);
    if (length < 0) {
      if (errno != EAGAIN) fail("read");
      return;
    }
    packet->length = (size_t)length;
    packet->due_ns = now_ns() + delay_ns;
    way->tail++;
  }
}

/* Passes on what is due. Returns when the next packet is, or INT64_MAX if there is none. */
static int64_t give(struct way *way) {
  int64_t now = now_ns();
  for (int i = 0; way->head != way->tail; i++, way->head++) {
    struct packet *packet = &way->ring[way->head % SLOTS];
    if (i == BATCH || packet->due_ns > now) return packet->due_ns;
    if (write(way->to, packet->bytes, packet->length) < 0) fail("write");
  }
  return INT64_MAX;
}

int main(int argc, char **argv) {
  if (argc != 4) {
    fputs("usage: relay NAMESPACE_FILE NAMESPACE_FILE DELAY_US\n", stderr);
    return 2;
  }
  int64_t delay_ns = atoll(argv[3]) * 1000;
  ways[0].from = ways[1].to = attach(argv[1]);
  ways[1].from = ways[0].to = attach(argv[2]);
  if (prctl(PR_SET_TIMERSLACK, 1) < 0) fail("timer slack");
  if (setpriority(PRIO_PROCESS, 0, -15) < 0) perror("relay: the delay may be uneven: setpriority");
  puts("ready");
  fflush(stdout);

  for (;;) {
    int64_t first = give(&ways[0]), second = give(&ways[1]);
    int64_t next = first < second ? first : second;
    int64_t wait_ns = next - now_ns();
    if (wait_ns < 0) wait_ns = 0;
    struct timespec wait = {wait_ns / NS_PER_S, wait_ns % NS_PER_S};
    struct pollfd watched[] = {{ways[0].from, has_room(&ways[0]) ? POLLIN : 0, 0},
                               {ways[1].from, has_room(&ways[1]) ? POLLIN : 0, 0},
                               {STDIN_FILENO, POLLIN, 0}};
    if (ppoll(watched, 3, next == INT64_MAX ? NULL : &wait, NULL) < 0 && errno != EINTR) fail("ppoll");
    if (watched[2].revents) return 0;
    for (int i = 0; i < 2; i++) {
      if (watched[i].revents) take(&ways[i], delay_ns);
    }
  }
}
