package dev.tactus.bench.suites.links;

import dev.tactus.bench.harness.JvmPair;
import dev.tactus.bench.jvm.RemoteObject;
import dev.tactus.bench.load.BenchTime;
import dev.tactus.bench.load.BenchTransport;
import dev.tactus.bench.load.ConnectingSender;
import dev.tactus.bench.load.ConnectionSpec;
import dev.tactus.bench.load.LatencyStats;
import dev.tactus.bench.load.LoadReceiver;
import dev.tactus.bench.load.SendSchedule;
import dev.tactus.bench.load.TrafficPattern;
import dev.tactus.bench.network.LinkShape;
import dev.tactus.bench.network.ShapedLinks;
import java.io.IOException;

/** One system's connection, on a link of its own. */
final class LinkConnection implements AutoCloseable {
  /** The traffic and the messages that have arrived, up to some moment or between two. */
  record Counts(ShapedLinks.Offered offered, long arrived) {
    Counts minus(Counts earlier) {
      return new Counts(offered.minus(earlier.offered), arrived - earlier.arrived);
    }
  }

  private final ShapedLinks links;
  private final int number;
  private final BenchTransport system;
  private final RemoteObject<LoadReceiver> receiver;
  private final RemoteObject<ConnectingSender> sender;

  /**
   * Starts to connect, through whatever shape the lane has.
   *
   * @param timed for how many of the first messages the time of arrival is kept
   */
  LinkConnection(
      ShapedLinks links, int number, JvmPair pair, BenchTransport system, int size, int timed)
      throws IOException {
    this.links = links;
    this.number = number;
    this.system = system;
    ConnectionSpec spec = ConnectionSpec.in(links, number, TrafficPattern.STREAM);
    receiver = pair.receiver().open(() -> new LoadReceiver(system, spec, size, timed));
    sender = pair.sender().open(() -> new ConnectingSender(system, spec, size));
  }

  BenchTransport system() {
    return system;
  }

  /** Waits for the handshake's end, but not beyond this time. */
  void awaitHandshake(long untilNs) throws IOException {
    sender.run(end -> BenchTime.await((untilNs - System.nanoTime()) / 1e9, end::isDone));
  }

  /** Starts to send, or fails if there is no connection. */
  void sendOnSchedule(SendSchedule schedule) throws IOException {
    sender.run(end -> end.connected().sendOnSchedule(schedule));
  }

  Counts counts() throws IOException {
    return new Counts(links.offered(number), receiver.call(LoadReceiver::count).messages());
  }

  /**
   * Returns the waits from message {@code first} on. Those that have not arrived by then count as
   * missing.
   */
  LatencyStats waits(SendSchedule schedule, int first, long untilNs) throws IOException {
    return receiver.call(end -> end.waits(schedule, first, (untilNs - System.nanoTime()) / 1e9));
  }

  /** Removes the link's limits, so that what is left of the connection ends quickly. */
  void unshape() throws IOException {
    links.shape(number, LinkShape.UNSHAPED, 0);
  }

  /** Fails if any send has, or if so many messages are not confirmed soon. */
  void verify(long arrived) throws IOException {
    sender.run(end -> end.connected().verify(arrived));
  }

  @Override
  public void close() throws IOException {
    unshape();
    try (receiver) {
      sender.close();
    }
  }
}
