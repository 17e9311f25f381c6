package dev.tactus.sim.world;

import dev.tactus.protocol.api.Limits;
import dev.tactus.protocol.api.Time;
import dev.tactus.sim.check.Label;
import dev.tactus.sim.check.Payloads;
import dev.tactus.sim.check.Sent;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntSupplier;
import java.util.function.LongSupplier;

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
  private final List<Message> messages = new ArrayList<>();

  private IntSupplier sizes = () -> 64;
  private long lifetimeNs = Time.NEVER;
  private double worth = Double.POSITIVE_INFINITY;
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

  /** Changes whenever the load does, which calls off the arrivals of the one before. */
  private int load;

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
  public Message send() {
    return send(1).get(0);
  }

  /** Sends so many messages now, in one parcel, whatever the budget. */
  public List<Message> send(int count) {
    if (!host.isActive()) {
      throw new IllegalStateException(host + " cannot send while it is down, frozen or closing");
    }
    long deadlineNs = lifetimeNs == Time.NEVER ? Time.NEVER : world.nowNs() + lifetimeNs;
    var lane = new Sent.Lane(host.name(), peer, channel, host.policyOf(channel).ordered(), stored);
    List<Message> parcel = new ArrayList<>(count);
    for (int i = 0; i < count; i++) {
      parcel.add(write(lane, deadlineNs));
    }
    host.running().application.submit(this, parcel, false);
    return parcel;
  }

  /** Says that the application is blocked on what it sent. */
  public void hurry() {
    host.call((endpoint, nowNs) -> endpoint.hurry(nowNs, peer));
  }

  /** Sends at independent random times. What the budget has no room for is refused. */
  public Flow poisson(double perSecond) {
    return arrivals(() -> Math.round(random.nextExponential() * Time.SECOND / perSecond), 1);
  }

  /** Sends at even intervals. What the budget has no room for is refused. */
  public Flow steady(double perSecond) {
    return arrivals(() -> Math.round(Time.SECOND / perSecond), 1);
  }

  /** Sends a parcel of so many messages after each gap. */
  public Flow arrivals(LongSupplier gapsNs, int count) {
    stop();
    awaitArrival(load, gapsNs, count);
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
    load++;
    window = 0;
  }

  public List<Message> messages() {
    return Collections.unmodifiableList(messages);
  }

  /** Returns how many sends of the running process have no outcome yet. */
  public int open() {
    return open;
  }

  /** Returns how many messages were pushed back for want of room. */
  public int refused() {
    return refused;
  }

  /** Returns the payload bytes that came in this span of the world's time. */
  public long bytesCame(long fromNs, long toNs) {
    return messages.stream()
        .filter(message -> message.readyNs >= fromNs && message.readyNs < toNs)
        .mapToLong(Message::size)
        .sum();
  }

  void ended(Message message) {
    count(message, -1);
    if (window > 0 && !refillPending) {
      refillPending = true;
      long delayNs = message.succeeded() ? Handler.HANDOVER_NS : PAUSE_AFTER_FAILURE_NS;
      host.running().after(delayNs, this::refill);
    }
  }

  void hostDied() {
    world.journal.opened(-open);
    open = 0;
    openBytes = 0;
  }

  void hostStarted() {
    epoch = random.nextLong();
    nextSequence = 0;
    for (Message message : messages) {
      if (stored && !message.ended()) {
        count(message, 1);
        host.running().application.submit(this, List.of(message), true);
      }
    }
    refill();
  }

  private Message write(Sent.Lane lane, long deadlineNs) {
    int size = sizes.getAsInt();
    if (size < Payloads.NUMBER_BYTES && !stored) {
      throw new IllegalStateException("only a stored message can be told apart at size " + size);
    }
    Sent sent = new Sent(world.journal.size(), lane, size, deadlineNs, Double.isFinite(worth));
    Message message = new Message(this, sent, world.nowNs(), worth);
    if (stored) {
      message.storedAs = new Label(host.name(), epoch, channel, nextSequence++);
    }
    world.journal.add(message);
    messages.add(message);
    count(message, 1);
    return message;
  }

  private void count(Message message, int sign) {
    open += sign;
    openBytes += sign * ((long) message.size() + Limits.BOOKKEEPING_BYTES);
    world.journal.opened(sign);
  }

  private void awaitArrival(int ofLoad, LongSupplier gapsNs, int count) {
    world.after(
        gapsNs.getAsLong(),
        () -> {
          if (ofLoad == load) {
            arrive(count);
            awaitArrival(ofLoad, gapsNs, count);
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
    hurry();
  }
}
