/*
 * Joins the TUN devices "wan" of two network namespaces by many links, one for each lane. In each
 * direction a packet meets a tail-drop queue, a rate, random loss and a delay, in that order. Sizes
 * are those of IP packets. A packet's lane is the last byte of its IPv4 destination, less one.
 *
 * usage: shaper NAMESPACE_FILE NAMESPACE_FILE
 * Prints "ready" once attached, and ends when standard input does. It takes one command at a time,
 * and answers each with a line. A lane drops all packets until it is shaped.
 *
 *   shape LANE BITS_PER_S QUEUE_BYTES LOSS DELAY_NS SEED   passes on what the lane holds; "ok"
 *   count LANE   the packets and bytes ever offered on the way out, and then on the way back
 */
#include "tun.h"

#include <inttypes.h>
#include <string.h>

enum { LANES = 96, IP_HEADER = 20, LANE_OFFSET = 19 };

struct packet {
  struct packet *next;
  int64_t due_ns;
  size_t length;
  unsigned char bytes[];
};

struct shape {
  double bits_per_s, queue_bytes, loss;
  int64_t delay_ns;
};

/* One direction of one lane. It holds at most its queue, and what the rate sends in the delay. */
struct way {
  struct shape shape;
  struct drand48_data random;
  int64_t idle_ns; /* when the queue will be empty */
  uint64_t packets, bytes;
  struct packet *first, *last;
};

/* Direction d leads from devices[d] to the other. */
static int devices[2];
static struct way ways[2][LANES];

static void offer(struct way *way, const unsigned char *bytes, size_t length) {
  const struct shape *shape = &way->shape;
  int64_t now = now_ns();
  way->packets++;
  way->bytes += length;
  if (way->idle_ns < now) way->idle_ns = now;
  double queued_bytes = (double)(way->idle_ns - now) / NS_PER_S * shape->bits_per_s / 8;
  if (queued_bytes + (double)length > shape->queue_bytes) return;
  way->idle_ns += (int64_t)((double)length * 8 * NS_PER_S / shape->bits_per_s);

  double draw;
  drand48_r(&way->random, &draw);
  if (draw < shape->loss) return;

  struct packet *packet = malloc(sizeof *packet + length);
  if (!packet) fail("malloc");
  *packet = (struct packet){.due_ns = way->idle_ns + shape->delay_ns, .length = length};
  memcpy(packet->bytes, bytes, length);
  *(way->first ? &way->last->next : &way->first) = packet;
  way->last = packet;
}

static void take(int direction) {
  unsigned char bytes[MTU];
  for (int i = 0; i < BATCH; i++) {
    ssize_t length = read(devices[direction], bytes, MTU);
    if (length < 0) {
      if (errno != EAGAIN) fail("read");
      return;
    }
    if (length < IP_HEADER || bytes[0] >> 4 != 4) continue;
    int lane = bytes[LANE_OFFSET] - 1;
    if (lane >= 0 && lane < LANES) offer(&ways[direction][lane], bytes, (size_t)length);
  }
}

/* Passes on what is due by then. Returns when the next packet is, or INT64_MAX if there is none. */
static int64_t give(int direction, int lane, int64_t until_ns) {
  struct way *way = &ways[direction][lane];
  while (way->first && way->first->due_ns <= until_ns) {
    struct packet *packet = way->first;
    if (write(devices[!direction], packet->bytes, packet->length) < 0) fail("write");
    way->first = packet->next;
    free(packet);
  }
  return way->first ? way->first->due_ns : INT64_MAX;
}

static void reshape(unsigned lane, struct shape shape, long seed) {
  for (int direction = 0; direction < 2; direction++) {
    struct way *way = &ways[direction][lane];
    give(direction, (int)lane, INT64_MAX);
    way->shape = shape;
    way->idle_ns = 0;
    srand48_r(2 * seed + direction, &way->random);
  }
}

static void obey(const char *command) {
  unsigned lane;
  long seed;
  struct shape shape;
  if (sscanf(command, "shape %u %lf %lf %lf %" SCNd64 " %ld", &lane, &shape.bits_per_s,
             &shape.queue_bytes, &shape.loss, &shape.delay_ns, &seed) == 6 &&
      lane < LANES && shape.bits_per_s > 0) {
    reshape(lane, shape, seed);
    puts("ok");
  } else if (sscanf(command, "count %u", &lane) == 1 && lane < LANES) {
    const struct way *out = &ways[0][lane], *back = &ways[1][lane];
    printf("%" PRIu64 " %" PRIu64 " %" PRIu64 " %" PRIu64 "\n", out->packets, out->bytes,
           back->packets, back->bytes);
  } else {
    fprintf(stderr, "shaper: wrong command: %s", command);
    exit(2);
  }
  fflush(stdout);
}

int main(int argc, char **argv) {
  if (argc != 3) {
    fputs("usage: shaper NAMESPACE_FILE NAMESPACE_FILE\n", stderr);
    return 2;
  }
  devices[0] = attach(argv[1]);
  devices[1] = attach(argv[2]);
  begin();

  for (;;) {
    int64_t now = now_ns(), next = INT64_MAX;
    for (int direction = 0; direction < 2; direction++) {
      for (int lane = 0; lane < LANES; lane++) {
        int64_t due = give(direction, lane, now);
        if (due < next) next = due;
      }
    }
    struct pollfd watched[] = {{devices[0], POLLIN, 0}, {devices[1], POLLIN, 0}, {STDIN_FILENO, POLLIN, 0}};
    await(watched, 3, next);
    for (int direction = 0; direction < 2; direction++) {
      if (watched[direction].revents) take(direction);
    }
    if (watched[2].revents) {
      char command[256];
      if (!fgets(command, sizeof command, stdin)) return 0;
      obey(command);
    }
  }
}
