package dev.tactus.bench.suites;

import dev.tactus.bench.Pair;
import dev.tactus.bench.jvm.Remote;
import dev.tactus.bench.load.Clock;
import dev.tactus.bench.load.Count;
import dev.tactus.bench.load.Goal;
import dev.tactus.bench.load.Receiver;
import dev.tactus.bench.load.Route;
import dev.tactus.bench.load.Sender;
import dev.tactus.bench.load.Transport;
import java.io.IOException;

/** A new connection between a pair's JVMs, with messages of one size in one direction. */
record Flow(Remote<Sender> sender, Remote<Receiver> receiver) implements AutoCloseable {
  static Flow open(Pair pair, Transport system, Goal goal, int size) throws IOException {
    return open(pair, system, pair.route(goal), size, 0);
  }

  /** Opens a flow whose receiver keeps the times of the first {@code timed} messages. */
  static Flow open(Pair pair, Transport system, Route route, int size, int timed)
      throws IOException {
    Remote<Receiver> receiver =
        pair.receiver().open(() -> new Receiver(system, route, size, timed));
    return new Flow(pair.sender().open(() -> new Sender(system, route, size)), receiver);
  }

  /** Returns a warm-up that floods. */
  static Pair.WarmUp warmUp(Transport system, Goal goal, int size) {
    return pair -> {
      try (Flow flow = open(pair, system, goal, size)) {
        flow.flood(0, Pair.WarmUp.SECONDS);
      }
    };
  }

  /** Floods, and returns the messages that arrive in a second, after the lead-in. */
  double flood(double leadIn, double seconds) throws IOException {
    sender.tell(Sender::flood);
    Clock.sleep(leadIn);
    Count before = received();
    Clock.sleep(seconds);
    return rateSince(before);
  }

  Count received() throws IOException {
    return receiver.ask(Receiver::count);
  }

  /** Returns the messages a second that have arrived since then, and fails if any send has. */
  double rateSince(Count before) throws IOException {
    double rate = received().rateSince(before);
    verify();
    return rate;
  }

  /** Fails if any send has, or if what has arrived is not confirmed. */
  void verify() throws IOException {
    long arrived = received().messages();
    sender.tell(end -> end.verify(arrived));
  }

  @Override
  public void close() throws IOException {
    try (receiver) {
      sender.close();
    }
  }
}
