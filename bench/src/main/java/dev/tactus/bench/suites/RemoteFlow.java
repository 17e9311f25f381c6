package dev.tactus.bench.suites;

import dev.tactus.bench.harness.JvmPair;
import dev.tactus.bench.jvm.RemoteObject;
import dev.tactus.bench.load.BenchTime;
import dev.tactus.bench.load.BenchTransport;
import dev.tactus.bench.load.ConnectionSpec;
import dev.tactus.bench.load.CountSample;
import dev.tactus.bench.load.LoadReceiver;
import dev.tactus.bench.load.LoadSender;
import dev.tactus.bench.load.TrafficPattern;
import java.io.IOException;

/** A new connection between a pair's JVMs, with messages of one size in one direction. */
record RemoteFlow(RemoteObject<LoadSender> sender, RemoteObject<LoadReceiver> receiver)
    implements AutoCloseable {
  static RemoteFlow open(JvmPair pair, BenchTransport system, TrafficPattern pattern, int size)
      throws IOException {
    return open(pair, system, pair.spec(pattern), size, 0);
  }

  /** Opens a flow whose receiver keeps the times of the first {@code timed} messages. */
  static RemoteFlow open(
      JvmPair pair, BenchTransport system, ConnectionSpec spec, int size, int timed)
      throws IOException {
    RemoteObject<LoadReceiver> receiver =
        pair.receiver().open(() -> new LoadReceiver(system, spec, size, timed));
    return new RemoteFlow(pair.sender().open(() -> new LoadSender(system, spec, size)), receiver);
  }

  /** Returns a warm-up that floods. */
  static JvmPair.WarmUp warmUp(BenchTransport system, TrafficPattern pattern, int size) {
    return pair -> {
      try (RemoteFlow flow = open(pair, system, pattern, size)) {
        flow.flood(0, JvmPair.WarmUp.SECONDS);
      }
    };
  }

  /** Floods, and returns the messages that arrive in a second, after the lead-in. */
  double flood(double leadIn, double seconds) throws IOException {
    sender.run(LoadSender::flood);
    BenchTime.sleep(leadIn);
    CountSample before = received();
    BenchTime.sleep(seconds);
    return rateSince(before);
  }

  CountSample received() throws IOException {
    return receiver.call(LoadReceiver::count);
  }

  /** Returns the messages a second that have arrived since then, and fails if any send has. */
  double rateSince(CountSample before) throws IOException {
    double rate = received().rateSince(before);
    verify();
    return rate;
  }

  /** Fails if any send has, or if what has arrived is not confirmed. */
  void verify() throws IOException {
    long arrived = received().messages();
    sender.run(end -> end.verify(arrived));
  }

  @Override
  public void close() throws IOException {
    try (receiver) {
      sender.close();
    }
  }
}
