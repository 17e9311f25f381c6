package dev.tactus.sim.world;

import dev.tactus.model.Prices;
import dev.tactus.protocol.api.Time;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Measures cost from outside: datagrams as they leave, and waits on the world's one clock. */
public final class CostMeter {
  /**
   * What was measured. Datagrams and bytes are of both directions, the lost ones too.
   *
   * @param waitsMs the wait of each message sent, shortest first; one that has not come counts
   *     until its send ended, or until now
   * @param missing how many of them have not come
   */
  public record Reading(
      long durationNs, long datagrams, long bytes, double[] waitsMs, int missing) {
    public int messages() {
      return waitsMs.length;
    }

    public double meanWaitMs() {
      return Arrays.stream(waitsMs).average().orElse(0);
    }

    /** Returns the wait that this share of the messages stayed within. */
    public double waitMs(double quantile) {
      int rank = (int) Math.ceil(quantile * waitsMs.length);
      return waitsMs.length == 0 ? 0 : waitsMs[Math.max(0, rank - 1)];
    }

    public double costPerMessage(Prices prices) {
      return prices.bill((double) datagrams, (double) bytes, Arrays.stream(waitsMs).sum())
          / Math.max(1, messages());
    }
  }

  private record Mark(long atNs, long datagrams, long bytes, int messages) {}

  private final World world;
  private final Host sender;
  private final Host receiver;
  private final Mark start;
  private final List<TrackedMessage> messages = new ArrayList<>();
  private Mark end;
  private boolean stopped;
  private int accountedFor;

  CostMeter(World world, Host sender, Host receiver) {
    this.world = world;
    this.sender = sender;
    this.receiver = receiver;
    this.start = mark();
    this.end = start;
  }

  /** Ends the span. Its messages' waits go on until they come. */
  public void stop() {
    catchUp();
    stopped = true;
  }

  public Reading read() {
    catchUp();
    double[] waitsMs = messages.stream().mapToDouble(this::waitSoFarMs).sorted().toArray();
    int missing = (int) messages.stream().filter(message -> !message.arrived()).count();
    return new Reading(
        end.atNs - start.atNs,
        end.datagrams - start.datagrams,
        end.bytes - start.bytes,
        waitsMs,
        missing);
  }

  /** Whether each message of a stopped span has arrived, or has failed. */
  public boolean allArrived() {
    while (accountedFor < messages.size()
        && (messages.get(accountedFor).arrived() || messages.get(accountedFor).ended())) {
      accountedFor++;
    }
    return accountedFor == messages.size();
  }

  private void catchUp() {
    if (stopped) {
      return;
    }
    for (int number = end.messages; number < world.messages.size(); number++) {
      TrackedMessage message = world.messages.get(number);
      if (message.flow.host == sender && message.flow.peer.equals(receiver.name())) {
        messages.add(message);
      }
    }
    end = mark();
  }

  private double waitSoFarMs(TrackedMessage message) {
    long untilNs = message.arrived() ? message.readyNs : Math.min(message.endedNs, world.nowNs());
    return Time.toMs(untilNs - message.sentNs);
  }

  private Mark mark() {
    List<Route> routes = new ArrayList<>(sender.links().to(receiver));
    routes.addAll(receiver.links().to(sender));
    return new Mark(
        world.nowNs(),
        routes.stream().mapToLong(Route::datagrams).sum(),
        routes.stream().mapToLong(Route::bytes).sum(),
        world.messages.size());
  }
}
