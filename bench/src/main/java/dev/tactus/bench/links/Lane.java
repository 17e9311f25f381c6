package dev.tactus.bench.links;

import dev.tactus.bench.Pair;
import dev.tactus.bench.jvm.Remote;
import dev.tactus.bench.link.Shape;
import dev.tactus.bench.link.ShapedLinks;
import dev.tactus.bench.load.Clock;
import dev.tactus.bench.load.Goal;
import dev.tactus.bench.load.PendingSender;
import dev.tactus.bench.load.Receiver;
import dev.tactus.bench.load.Route;
import dev.tactus.bench.load.Schedule;
import dev.tactus.bench.load.Transport;
import dev.tactus.bench.load.Waits;
import java.io.IOException;

/** One system's connection, on a link of its own. */
final class Lane implements AutoCloseable {
  /** The traffic and the messages that have arrived, up to some moment or between two. */
  record Counts(ShapedLinks.Offered offered, long arrived) {
    Counts minus(Counts earlier) {
      return new Counts(offered.minus(earlier.offered), arrived - earlier.arrived);
    }
  }

  private final ShapedLinks links;
  private final int number;
  private final Remote<Receiver> receiver;
  private final Remote<PendingSender> sender;

  /**
   * Starts to connect, through whatever shape the lane has.
   *
   * @param timed for how many of the first messages the time of arrival is kept
   */
  Lane(ShapedLinks links, int number, Pair pair, Transport system, int size, int timed)
      throws IOException {
    this.links = links;
    this.number = number;
    Route route = Route.in(links, number, Goal.STREAM);
    receiver = pair.receiver().open(() -> new Receiver(system, route, size, timed));
    sender = pair.sender().open(() -> new PendingSender(system, route, size));
  }

  /** Waits for the handshake's end, but not beyond this time. */
  void awaitHandshake(long untilNs) throws IOException {
    sender.tell(end -> Clock.await((untilNs - System.nanoTime()) / 1e9, end::isDone));
  }

  /** Starts to send, or fails if there is no connection. */
  void follow(Schedule schedule) throws IOException {
    sender.tell(end -> end.connected().follow(schedule));
  }

  Counts counts() throws IOException {
    return new Counts(links.offered(number), receiver.ask(Receiver::count).messages());
  }

  /** Returns the waits from message {@code first} on. Those still missing at the time count so. */
  Waits waits(Schedule schedule, int first, long untilNs) throws IOException {
    return receiver.ask(end -> end.waits(schedule, first, (untilNs - System.nanoTime()) / 1e9));
  }

  /** Takes the link out of the way, so that what is left of the connection ends quickly. */
  void clear() throws IOException {
    links.shape(number, Shape.CLEAR, 0);
  }

  /** Fails if any send has, or if so many messages are not confirmed soon. */
  void verify(long arrived) throws IOException {
    sender.tell(end -> end.connected().verify(arrived));
  }

  @Override
  public void close() throws IOException {
    clear();
    try (receiver) {
      sender.close();
    }
  }
}
