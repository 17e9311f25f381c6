/*
 * Joins the TUN devices "wan" of two network namespaces, and holds each packet for a fixed time.
 * It stands in for netem, which some kernels lack.
 *
 * usage: relay NAMESPACE_FILE NAMESPACE_FILE DELAY_US
 * Prints "ready" once attached, and ends when standard input does.
 */
#include "tun.h"

enum { SLOTS = 16384 };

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
  begin();

  for (;;) {
    int64_t first = give(&ways[0]), second = give(&ways[1]);
    int64_t next = first < second ? first : second;
    struct pollfd watched[] = {{ways[0].from, has_room(&ways[0]) ? POLLIN : 0, 0},
                               {ways[1].from, has_room(&ways[1]) ? POLLIN : 0, 0},
                               {STDIN_FILENO, POLLIN, 0}};
    await(watched, 3, next);
    if (watched[2].revents) return 0;
    for (int i = 0; i < 2; i++) {
      if (watched[i].revents) take(&ways[i], delay_ns);
    }
  }
}
