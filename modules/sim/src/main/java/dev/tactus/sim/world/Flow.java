package dev.tactus.sim.world;

import dev.tactus.protocol.api.ChannelKind;
import dev.tactus.protocol.api.Limits;
import dev.tactus.protocol.api.Time;
import dev.tactus.sim.check.DeliveryId;
import dev.tactus.sim.check.NumberedPayloads;
import dev.tactus.sim.check.SentMessage;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntSupplier;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * What one host's application sends to one peer on one channel: by hand, at a rate, or in a closed
 * loop. It goes on across restarts, and holds its unconfirmed bytes within a budget.
 */
public final class Flow {
  private static final long PAUSE_AFTER_FAILURE_NS = 10 * Time.MILLISECOND;

  final Host host;
  final String peer;
  final String channel;
  private final World world;
  private final SplittableRandom random;
  private final List<TrackedMessage> messages = new ArrayList<>();

  private IntSupplier sizes = () -> 64;
  private long lifetimeNs = Time.NEVER;
  private double worth = Double.POSITIVE_INFINITY;
  private @Nullable String replacementKey;
  private boolean withHeaders;
  private long budgetBytes = 64 << 20;
  private boolean stored;
  private long epoch;
  private long nextSequence;

  private int open;
  private long openBytes;
  private int refused;
  private int window;
  private int quota = Integer.MAX_VALUE;
  private boolean refillPending;

  /** Changes whenever the load does, which cancels the arrivals of the earlier load. */
  private int loadGeneration;

  Flow(World world, Host host, String peer, String channel) {
    this.world = world;
    this.host = host;
    this.peer = peer;
    this.channel = channel;
    this.random = world.random();
    this.epoch = random.nextLong();
  }

  /** Sets the size of messages, by default 64 bytes. Below 4 they must be {@link #stored}. */
  public Flow size(int bytes) {
    return sizes(() -> bytes);
  }

  public Flow sizes(IntSupplier sizes) {
    this.sizes = sizes;
    return this;
  }

  /** Gives each later message a deadline so long after its send; {@link Time#NEVER} gives none. */
  public Flow deadline(long lifetimeNs) {
    this.lifetimeNs = lifetimeNs;
    return this;
  }

  public Flow worth(double worth) {
    this.worth = worth;
    return this;
  }

  /** Has each later message replace the previous one with this key; null has it replace none. */
  public Flow replacing(@Nullable String key) {
    replacementKey = key;
    return this;
  }

  /** Says whether later messages get a header, which adds to their size. */
  public Flow withHeaders(boolean wanted) {
    withHeaders = wanted;
    return this;
  }

  /** Bounds the unconfirmed bytes of a rate or a loop, by default to 64 MiB. */
  public Flow budget(long bytes) {
    budgetBytes = bytes;
    return this;
  }

  /** Ends a closed loop once the flow has sent so many messages. */
  public Flow atMost(int messages) {
    quota = messages;
    return this;
  }

  /** Numbers messages as a durable outbox does, and sends the open ones again after a restart. */
  public Flow stored() {
    stored = true;
    return this;
  }

  /** Leaves a hole in the stored sequence. */
  public Flow skip(long sequences) {
    nextSequence += sequences;
    return this;
  }

  /** Sends one message now, whatever the budget. */
  public TrackedMessage send() {
    return send(1).get(0);
  }

  /** Sends so many messages now, in one batch, whatever the budget. */
  public List<TrackedMessage> send(int count) {
    if (!host.isActive()) {
      throw new IllegalStateException(host + " cannot send while it is down, frozen or closing");
    }
    long deadlineNs = lifetimeNs == Time.NEVER ? Time.NEVER : world.nowNs() + lifetimeNs;
    var spec =
        new SentMessage.ChannelSpec(
            host.name(),
            peer,
            channel,
            !ChannelKind.of(channel).isCall() && host.policyOf(channel).ordered(),
            stored);
    List<TrackedMessage> batch = new ArrayList<>(count);
    for (int i = 0; i < count; i++) {
      batch.add(newMessage(spec, deadlineNs));
    }
    host.running().application.submit(this, batch, false);
    return batch;
  }

  /** Says that the application is blocked on what it sent. */
  public void flush() {
    host.call((endpoint, nowNs) -> endpoint.flush(nowNs, peer));
  }

  /** Sends at independent random times. What the budget has no room for is refused. */
  public Flow poisson(double perSecond) {
    return arrivals(() -> Math.round(random.nextExponential() * Time.SECOND / perSecond), 1);
  }

  /** Sends at even intervals. What the budget has no room for is refused. */
  public Flow steady(double perSecond) {
    return arrivals(() -> Math.round(Time.SECOND / perSecond), 1);
  }

  /** Sends a batch of so many messages after each gap. */
  public Flow arrivals(LongSupplier gapsNs, int count) {
    stop();
    awaitArrival(loadGeneration, gapsNs, count);
    return this;
  }

  /** Keeps so many sends open, and is blocked otherwise. One is {@code send(...).join()}. */
  public Flow closedLoop(int sends) {
    stop();
    window = sends;
    refill();
    return this;
  }

  /** Sends as fast as this budget allows. */
  public Flow saturate(long budgetBytes) {
    return budget(budgetBytes).closedLoop(Integer.MAX_VALUE);
  }

  /** Ends the rate or the loop. */
  public void stop() {
    loadGeneration++;
    window = 0;
  }

  public List<TrackedMessage> messages() {
    return Collections.unmodifiableList(messages);
  }

  /** Returns how many sends of the running process have no outcome yet. */
  public int open() {
    return open;
  }

  /** Returns how many messages were refused because the budget was full. */
  public int refused() {
    return refused;
  }

  /** Returns the payload bytes that were delivered in this span of the world's time. */
  public long bytesDelivered(long fromNs, long toNs) {
    return messages.stream()
        .filter(message -> message.readyNs >= fromNs && message.readyNs < toNs)
        .mapToLong(TrackedMessage::size)
        .sum();
  }

  void ended(TrackedMessage message) {
    count(message, -1);
    if (window > 0 && !refillPending) {
      refillPending = true;
      long delayNs = message.succeeded() ? HandlerModel.HANDOFF_NS : PAUSE_AFTER_FAILURE_NS;
      host.running().after(delayNs, this::refill);
    }
  }

  void hostDied() {
    world.messages.opened(-open);
    open = 0;
    openBytes = 0;
  }

  void hostStarted() {
    epoch = random.nextLong();
    nextSequence = 0;
    for (TrackedMessage message : messages) {
      if (stored && !message.ended()) {
        count(message, 1);
        host.running().application.submit(this, List.of(message), true);
      }
    }
    refill();
  }

  private TrackedMessage newMessage(SentMessage.ChannelSpec spec, long deadlineNs) {
    int size = sizes.getAsInt();
    if (size < NumberedPayloads.NUMBER_BYTES && !stored) {
      throw new IllegalStateException("only a stored message can be told apart at size " + size);
    }
    int number = world.messages.size();
    int metadataBytes = withHeaders ? SimBatch.metadataOf(number).encode().length : 0;
    SentMessage sent =
        new SentMessage(
            number,
            spec,
            metadataBytes + size,
            deadlineNs,
            Double.isFinite(worth),
            replacementKey,
            metadataBytes);
    TrackedMessage message = new TrackedMessage(this, sent, world.nowNs(), worth);
    if (stored) {
      message.storedAs = new DeliveryId(host.name(), epoch, channel, nextSequence++);
    }
    world.messages.add(message);
    messages.add(message);
    count(message, 1);
    return message;
  }

  private void count(TrackedMessage message, int sign) {
    open += sign;
    openBytes += sign * ((long) message.size() + Limits.BOOKKEEPING_BYTES);
    world.messages.opened(sign);
  }

  private void awaitArrival(int generation, LongSupplier gapsNs, int count) {
    world.after(
        gapsNs.getAsLong(),
        () -> {
          if (generation == loadGeneration) {
            arrive(count);
            awaitArrival(generation, gapsNs, count);
          }
        });
  }

  private void arrive(int count) {
    if (host.isActive()) {
      if (openBytes < budgetBytes) {
        send(count);
      } else {
        refused += count;
      }
    }
  }

  private void refill() {
    refillPending = false;
    if (window == 0 || !host.isUp()) {
      return;
    }
    if (!host.isActive()) {
      refillPending = true;
      host.running().after(PAUSE_AFTER_FAILURE_NS, this::refill);
      return;
    }
    // A send that fails at once asks for another refill, and so ends this one.
    while (open < window && openBytes < budgetBytes && !refillPending && messages.size() < quota) {
      send();
    }
    flush();
  }
}
