package dev.tactus.chaos.workload;

import dev.tactus.Budget;
import dev.tactus.ChannelOptions;
import dev.tactus.Node;
import dev.tactus.NodeBuilder;
import dev.tactus.PendingMessage;
import dev.tactus.Strategy;
import dev.tactus.chaos.history.HistoryEvent;
import dev.tactus.chaos.history.HistoryWriter;
import java.io.IOException;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.HexFormat;
import java.util.Locale;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * One run of a node that sends a load, accepts every message, and records both in a history.
 *
 * <p>Threads: one thread sends, the node's threads deliver and complete sends, and two samplers
 * record the ledger and the dead letters each second. Any thread may close it. {@code sendLock}
 * orders each send with the start of closing. This object's lock makes a second close, or a check
 * for being drained, wait for the first close; it is taken before {@code sendLock}.
 */
public final class ChaosWorkload implements AutoCloseable {
  private static final long SECOND_NS = 1_000_000_000L;
  private static final long POLL_NS = 20_000_000;

  /** A node's default limits, which it cannot be asked for. */
  private static final long PEER_BYTES = 64 << 20;

  private static final int CHANNELS = 1_024;

  private final Settings settings;
  private final String runId = HexFormat.of().toHexDigits(new SecureRandom().nextInt());
  private final HistoryWriter history;
  private final HistoryRecorder recorder;
  private final Node node;
  private final @Nullable WorkloadStore store;
  private final ScheduledExecutorService sampler = Executors.newScheduledThreadPool(2);

  private final Object sendLock = new Object();
  private volatile long lastDeliveryNs = System.nanoTime();
  private volatile boolean closing;

  /**
   * What a workload needs besides its node's builder.
   *
   * @param dataDir the folder of its store, if it has one
   * @param clock a name that only processes of this host are given, so that their times compare
   */
  public record Settings(
      String name,
      NodeTerms terms,
      LoadProfile load,
      long seed,
      Path history,
      @Nullable Path dataDir,
      @Nullable String clock) {}

  /** The node's settings that the checker must know. */
  public record NodeTerms(
      Strategy strategy, @Nullable Duration detectWithin, @Nullable Budget budget) {}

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
    configure(builder, settings.terms());
    HistoryWriter writer = new HistoryWriter(settings.history(), start());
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
    history.write(limits(settings.terms()));
    node.messages().subscribeConfirmingLater(this::onMessage);
    sampler.scheduleAtFixedRate(this::sample, 1, 1, TimeUnit.SECONDS);
    if (store != null) {
      sampler.scheduleWithFixedDelay(this::recordDeadLetters, 1, 1, TimeUnit.SECONDS);
    }
  }

  private static void configure(NodeBuilder builder, NodeTerms terms) {
    builder.strategy(terms.strategy()).maxPeerBytes(PEER_BYTES).maxChannels(CHANNELS);
    if (terms.detectWithin() != null) {
      builder.detectWithin(terms.detectWithin());
    }
    if (terms.budget() != null) {
      builder.budget(terms.budget());
    }
    builder.check();
  }

  private HistoryEvent.Start start() {
    Strategy strategy = settings.terms().strategy();
    String clock = settings.clock();
    return new HistoryEvent.Start(
        HistoryEvent.FORMAT,
        settings.name(),
        runId,
        System.currentTimeMillis(),
        strategy != Strategy.SENDER && strategy != Strategy.RECEIVER,
        settings.dataDir() != null,
        clock == null ? null : new HistoryEvent.SharedClock(clock, HistoryWriter.clockMs()));
  }

  private HistoryEvent.Limits limits(NodeTerms terms) {
    Budget budget = terms.budget();
    double days = budget == null ? 1 : (double) budget.period().toSeconds() / 86_400;
    return new HistoryEvent.Limits(
        node.maxMessageBytes(),
        PEER_BYTES,
        CHANNELS,
        terms.detectWithin() == null ? 0 : (double) terms.detectWithin().toMillis(),
        budget == null ? 0 : (double) budget.bytes() / days);
  }

  /** Sends the load for as long as the condition holds. Only one thread may call this. */
  public void send(BooleanSupplier keepSending) {
    LoadProfile load = settings.load();
    LoadGenerator generator = new LoadGenerator(settings, runId);
    boolean idle = load.perSecond() == 0 || load.to().isEmpty();
    long dueNs = System.nanoTime();
    while (!closing && keepSending.getAsBoolean()) {
      long nowNs = System.nanoTime();
      if (idle || dueNs - nowNs > 0) {
        LockSupport.parkNanos(idle ? POLL_NS : Math.min(dueNs - nowNs, POLL_NS));
        continue;
      }
      synchronized (sendLock) {
        if (!closing) {
          generator.sendNext(node, recorder);
        }
      }
      // After a pause it makes up for a second at most.
      dueNs = nowNs - Math.min(nowNs - dueNs, SECOND_NS) + generator.nextGapNs();
    }
  }

  private void onMessage(PendingMessage message) {
    recorder.onMessage(message);
    lastDeliveryNs = System.nanoTime();
  }

  private void sample() {
    recorder.recordLedger(node.ledger());
  }

  /** Returns whether no message is left that the history does not account for. */
  private boolean recordDeadLetters() {
    return store == null || store.recordDeadLetters(history);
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
    history.write(new HistoryEvent.Closing());
    // What the last run leaves in its inbox stays undecided.
    await(
        Duration.ofSeconds(10),
        () -> !recorder.holdsMessages() && (store == null || store.isInboxEmpty()));
    sampler.shutdown();
    boolean backlog = !recordDeadLetters();
    node.close();
    // The callbacks of the sends that closing failed may still be on their way.
    await(Duration.ofSeconds(10), () -> progress().open() == 0);
    sample();
    history.write(new HistoryEvent.Stop(backlog));
    history.close();
  }
}
