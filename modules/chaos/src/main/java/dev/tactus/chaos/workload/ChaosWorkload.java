package dev.tactus.chaos.workload;

import dev.tactus.ChannelOptions;
import dev.tactus.Node;
import dev.tactus.NodeBuilder;
import dev.tactus.PendingMessage;
import dev.tactus.SendOptions;
import dev.tactus.Strategy;
import dev.tactus.chaos.history.HistoryEvent;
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

/**
 * One run of a node that sends a load, accepts every message, and records both in a history.
 *
 * <p>Threads: one thread sends, the node's threads deliver and complete sends, and a sampler
 * records the ledger each second. Any thread may close it. {@code sendLock} orders each send with
 * the start of closing. This object's lock makes a second close, or a check for being drained, wait
 * for the first close; it is taken before {@code sendLock}.
 */
public final class ChaosWorkload implements AutoCloseable {
  private static final long SECOND_NS = 1_000_000_000L;
  private static final long POLL_NS = 20_000_000;

  private final Settings settings;
  private final String runId = HexFormat.of().toHexDigits(new SecureRandom().nextInt());
  private final HistoryWriter history;
  private final HistoryRecorder recorder;
  private final Node node;
  private final @Nullable WorkloadStore store;
  private final ScheduledExecutorService sampler = Executors.newSingleThreadScheduledExecutor();
  private final Map<MessageId.Flow, Long> numbers = new HashMap<>();

  private final Object sendLock = new Object();
  private volatile long lastDeliveryNs = System.nanoTime();
  private volatile boolean closing;

  /**
   * What a workload needs besides its node's builder.
   *
   * @param dataDir the folder of its store, if it has one
   */
  public record Settings(
      String name,
      Strategy strategy,
      LoadProfile load,
      long seed,
      Path history,
      @Nullable Path dataDir) {}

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
  public ChaosWorkload(NodeBuilder builder, Settings settings) throws IOException {
    this.settings = settings;
    builder.strategy(settings.strategy()).check();
    boolean quiescent =
        settings.strategy() != Strategy.SENDER && settings.strategy() != Strategy.RECEIVER;
    HistoryWriter writer =
        new HistoryWriter(
            settings.history(),
            new HistoryEvent.Start(
                settings.name(),
                runId,
                System.currentTimeMillis(),
                quiescent,
                settings.dataDir() != null));
    history = writer;
    recorder = new HistoryRecorder(writer, settings.dataDir() != null);
    builder.listener(
        (peer, event) ->
            writer.write(new HistoryEvent.Peer(peer, event.name().toLowerCase(Locale.ROOT))));
    for (int i = 0; !settings.load().ordered() && i < settings.load().channels(); i++) {
      builder.channel("c" + i, ChannelOptions.DEFAULT.unordered());
    }
    store = settings.dataDir() == null ? null : new WorkloadStore(builder, settings.dataDir());
    node = builder.start();
    node.messages().subscribeConfirmingLater(this::onMessage);
    sampler.scheduleAtFixedRate(this::sample, 1, 1, TimeUnit.SECONDS);
  }

  /** Sends the load for as long as the condition holds. Only one thread may call this. */
  public void send(BooleanSupplier keepSending) {
    LoadProfile load = settings.load();
    SplittableRandom random = new SplittableRandom(settings.seed() + settings.name().hashCode());
    double perNs = load.perSecond() * load.to().size() / SECOND_NS;
    long dueNs = System.nanoTime();
    while (!closing && keepSending.getAsBoolean()) {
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

  private void sendOne(LoadProfile load, SplittableRandom random) {
    String peer = load.to().get(random.nextInt(load.to().size()));
    String channel = "c" + random.nextInt(load.channels());
    MessageId.Flow flow = new MessageId.Flow(settings.name(), runId, peer, channel);
    MessageId id = new MessageId(flow, numbers.merge(flow, 1L, Long::sum));
    byte[] payload = WorkloadPayloads.make(id, load.sizes(), random);
    boolean deadline = load.deadlineMs() > 0;
    SendOptions options = store == null ? SendOptions.DEFAULT : SendOptions.DEFAULT.untilStored();
    if (deadline) {
      options = options.withDeadline(Duration.ofNanos(Math.round(load.deadlineMs() * 1e6)));
    }
    synchronized (sendLock) {
      if (!closing) {
        recorder.onSend(
            new HistoryEvent.Send(
                id, WorkloadPayloads.checksum(payload), deadline, load.ordered()));
        node.trySend(peer, channel, payload, options)
            .whenComplete((ok, failure) -> recorder.onOutcome(id, failure));
      }
    }
  }

  private void onMessage(PendingMessage message) {
    recorder.onMessage(message);
    lastDeliveryNs = System.nanoTime();
  }

  private void sample() {
    recorder.recordLedger(node.ledger());
  }

  /** Returns the counts so far. */
  public Progress progress() {
    return recorder.progress();
  }

  /** Waits until every send has ended. If the time runs out, the history marks the rest stuck. */
  public boolean drain(Duration limit) {
    if (await(limit, this::isDrained)) {
      return true;
    }
    history.write(new HistoryEvent.Overdue());
    return false;
  }

  private synchronized boolean isDrained() {
    return closing || (progress().open() == 0 && (store == null || store.isOutboxEmpty()));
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
    synchronized (sendLock) {
      if (closing) {
        return;
      }
      closing = true;
    }
    sampler.shutdown();
    // The last run must leave nothing in its inbox, or the checker would miss it.
    await(Duration.ofSeconds(10), () -> store == null || store.isInboxEmpty());
    node.close();
    // The callbacks of the sends that closing failed may still be on their way.
    await(Duration.ofSeconds(10), () -> progress().open() == 0);
    sample();
    history.write(new HistoryEvent.Stop());
    history.close();
  }
}
