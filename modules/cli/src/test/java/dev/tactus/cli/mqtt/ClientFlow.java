package dev.tactus.cli.mqtt;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.IntStream;

/** One kind of client, which publishes numbers at the sidecar a and takes them at b. */
abstract class ClientFlow implements AutoCloseable {
  private record Arrival(int number, boolean marked) {}

  final Set<Integer> acknowledged = ConcurrentHashMap.newKeySet();

  /** What the client itself sent again without DUP. */
  final Set<Integer> resentUnmarked = ConcurrentHashMap.newKeySet();

  private final Queue<Arrival> arrivals = new ConcurrentLinkedQueue<>();
  private volatile int published;

  /** Returns false if the client will not take the message now. */
  abstract boolean publish(int number) throws Exception;

  static int port(String address) {
    return Integer.parseInt(address.replaceFirst(".*:", ""));
  }

  static byte[] payload(int number) {
    return Integer.toString(number).getBytes(UTF_8);
  }

  void onArrival(byte[] payload, boolean marked) {
    arrivals.add(new Arrival(Integer.parseInt(new String(payload, UTF_8)), marked));
  }

  synchronized void publishNext() throws Exception {
    if (publish(published)) {
      published++;
    }
  }

  int published() {
    return published;
  }

  boolean hasReceived(int number) {
    return arrivals.stream().anyMatch(arrival -> arrival.number() == number);
  }

  private long received() {
    return arrivals.stream().mapToInt(Arrival::number).distinct().count();
  }

  boolean isDone() {
    return acknowledged.size() == published && received() == published;
  }

  /** Returns the numbers in the order in which the client first sent each to the sidecar. */
  List<Integer> sentOrder() throws IOException {
    return IntStream.range(0, published).boxed().toList();
  }

  void check() throws IOException {
    Set<Integer> seen = new HashSet<>();
    List<Integer> firsts = new ArrayList<>();
    List<Integer> unmarked = new ArrayList<>();
    int repeats = 0;
    for (Arrival arrival : arrivals) {
      if (seen.add(arrival.number())) {
        firsts.add(arrival.number());
      } else {
        repeats++;
        if (!arrival.marked()) {
          unmarked.add(arrival.number());
        }
      }
    }
    System.out.printf("%s, %d repeats, %d of them unmarked%n", this, repeats, unmarked.size());
    assertThat(firsts).as("%s", this).isEqualTo(sentOrder());
    assertThat(unmarked).as("the unmarked repeats of %s", this).allMatch(resentUnmarked::contains);
  }

  @Override
  public String toString() {
    return "%s: %d published, %d acknowledged, %d received"
        .formatted(getClass().getSimpleName(), published, acknowledged.size(), received());
  }
}
