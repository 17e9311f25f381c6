package dev.tactus.chaos.workload;

import dev.tactus.ChannelOptions;
import dev.tactus.Node;
import dev.tactus.NodeBuilder;
import dev.tactus.PendingMessage;
import dev.tactus.SendOptions;
import dev.tactus.Strategy;
import dev.tactus.chaos.history.Event;
import dev.tactus.chaos.history.HistoryWriter;
import dev.tactus.chaos.history.MessageId;
import java.io.IOException;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Locale;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** One run of a node that takes every message, sends a load, and writes both down. */
public final class Workload implements AutoCloseable {
  private static final long SECOND_NS = 1_000_000_000L;
  private static final long POLL_NS = 20_000_000;

  private final Settings settings;
  private final String run = HexFormat.of().toHexDigits(new SecureRandom().nextInt());
  private final HistoryWriter history;
  private final Scribe scribe;
  private final Node node;
  private final @Nullable Disk disk;
  private final ScheduledExecutorService sampler = Executors.newSingleThreadScheduledExecutor();
  private final Map<MessageId.Flow, Long> numbers = new HashMap<>();

  private final Object sending = new Object();
  private volatile long lastDeliveryNs = System.nanoTime();
  private volatile boolean closing;

  /**
   * What a workload needs besides its node's builder.
   *
   * @param dataDir the folder of its store, if it has one
   */
  public record Settings(
      String name, Strategy strategy, Load load, long seed, Path history, @Nullable Path dataDir) {}

  /** Counts since the start. */
  public record Progress(long sent, long open, long delivered) {
    /** Returns the sums. */
    public Progress plus(Progress other) {
      return new Progress(sent + other.sent, open + other.open, delivered + other.delivered);
    }

    @Override
    public String toString() {
      return String.format(Locale.ROOT, "%,d sent, %,d delivered, %,d open", sent, delivered, open);
    }
  }

  /** Starts the node. It receives at once, and sends from {@link #send} on. */
  public Workload(NodeBuilder builder, Settings settings) throws IOException {
    this.settings = settings;
    builder.strategy(settings.strategy()).check();
    boolean quiescent =
        settings.strategy() != Strategy.SENDER && settings.strategy() != Strategy.RECEIVER;
    HistoryWriter writer =
        new HistoryWriter(
            settings.history(),
            new Event.Start(
                settings.name(),
                run,
                System.currentTimeMillis(),
                quiescent,
                settings.dataDir() != null));
    history = writer;
    scribe = new Scribe(writer, settings.dataDir() != null);
    builder.listener(
        (peer, event) -> writer.write(new Event.Peer(peer, event.name().toLowerCase(Locale.ROOT))));
    for (int i = 0; !settings.load().ordered() && i < settings.load().channels(); i++) {
      builder.channel("c" + i, ChannelOptions.DEFAULT.unordered());
    }
    disk = settings.dataDir() == null ? null : new Disk(builder, settings.dataDir());
    node = builder.start();
    node.messages().subscribeConfirmingLater(this::take);
    sampler.scheduleAtFixedRate(this::sample, 1, 1, TimeUnit.SECONDS);
  }

  /** Sends the load for as long as the condition holds. Only one thread may call this. */
  public void send(BooleanSupplier going) {
    Load load = settings.load();
    SplittableRandom random = new SplittableRandom(settings.seed() + settings.name().hashCode());
    double perNs = load.perSecond() * load.to().size() / SECOND_NS;
    long dueNs = System.nanoTime();
    while (!closing && going.getAsBoolean()) {
      long nowNs = System.nanoTime();
      if (perNs == 0 || dueNs - nowNs > 0) {
        LockSupport.parkNanos(perNs == 0 ? POLL_NS : Math.min(dueNs - nowNs, POLL_NS));
        continue;
      }
      sendOne(load, random);
      // After a pause it makes up for a second at most.
      dueNs = nowNs - Math.min(nowNs - dueNs, SECOND_NS);
      dueNs += (long) Math.min(random.nextExponential() / perNs, 1e17);
    }
  }

  private void sendOne(Load load, SplittableRandom random) {
    String peer = load.to().get(random.nextInt(load.to().size()));
    String channel = "c" + random.nextInt(load.channels());
    MessageId.Flow flow = new MessageId.Flow(settings.name(), run, peer, channel);
    MessageId id = new MessageId(flow, numbers.merge(flow, 1L, Long::sum));
    byte[] payload = Payloads.make(id, load.sizes(), random);
    boolean deadline = load.deadlineMs() > 0;
    SendOptions options = disk == null ? SendOptions.DEFAULT : SendOptions.DEFAULT.untilStored();
    if (deadline) {
      options = options.withDeadline(Duration.ofNanos(Math.round(load.deadlineMs() * 1e6)));
    }
    synchronized (sending) {
      if (!closing) {
        scribe.onSend(new Event.Send(id, Payloads.sum(payload), deadline, load.ordered()));
        node.trySend(peer, channel, payload, options)
            .whenComplete((ok, failure) -> scribe.onOutcome(id, failure));
      }
    }
  }

  private void take(PendingMessage message) {
    scribe.take(message);
    lastDeliveryNs = System.nanoTime();
  }

  private void sample() {
    scribe.sample(node.ledger());
  }

  /** Returns the counts so far. */
  public Progress progress() {
    return scribe.progress();
  }

  /** Waits until every send has ended. If the time runs out, the history marks the rest stuck. */
  public boolean drain(Duration limit) {
    if (await(limit, this::isDrained)) {
      return true;
    }
    history.write(new Event.Overdue());
    return false;
  }

  private synchronized boolean isDrained() {
    return closing || (progress().open() == 0 && (disk == null || disk.isOutboxEmpty()));
  }

  /** Goes on receiving until no message has come for this long. */
  public void linger(Duration quiet) {
    lastDeliveryNs = System.nanoTime();
    await(
        Duration.ofDays(365),
        () -> closing || System.nanoTime() - lastDeliveryNs >= quiet.toNanos());
  }

  /** Returns the node. */
  public Node node() {
    return node;
  }

  private static boolean await(Duration limit, BooleanSupplier reached) {
    long startNs = System.nanoTime();
    while (!reached.getAsBoolean()) {
      if (System.nanoTime() - startNs >= limit.toNanos()) {
        return false;
      }
      LockSupport.parkNanos(POLL_NS);
    }
    return true;
  }

  /** Closes the node and ends the run. Any thread may call this, and more than once. */
  @Override
  public synchronized void close() throws IOException {
    synchronized (sending) {
      if (closing) {
        return;
      }
      closing = true;
    }
    sampler.shutdown();
    // The last run must leave nothing in its inbox, or the checker would miss it.
    await(Duration.ofSeconds(10), () -> disk == null || disk.isInboxEmpty());
    node.close();
    // The callbacks of the sends that closing failed may still be on their way.
    await(Duration.ofSeconds(10), () -> progress().open() == 0);
    sample();
    history.write(new Event.Stop());
    history.close();
  }
}
