package dev.tactus.cli.demo;

import dev.tactus.BulkSender;
import dev.tactus.Node;
import dev.tactus.PeerLedger;
import dev.tactus.SendOptions;
import dev.tactus.chaos.ChaosProxy;
import dev.tactus.faults.Faults;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/**
 * Sends a steady stream from alice to bob, through loss, an outage, restarts of bob, and an outage
 * of one path of two.
 */
public final class DemoScenario implements AutoCloseable {
  public static final int MESSAGES_PER_SECOND = 100;

  private static final String CHANNEL = "demo";
  private static final Faults CLEAN = Faults.NONE.withDelay(Duration.ofMillis(10));
  private static final Faults LOSSY = CLEAN.withLoss(0.2);
  private static final Faults CUT = CLEAN.withLoss(1);

  /** Ends the demo even if delivery were broken. */
  private static final SendOptions WITH_DEADLINE =
      SendOptions.DEFAULT.withDeadline(Duration.ofSeconds(10));

  private final DeliveryCounter deliveries;
  private final Node alice;
  private final BulkSender sender;
  private final String bobsAddress;

  /** The first path leads through it, so that it can be cut alone. */
  private final ChaosProxy firstPath;

  private Node bob;
  private long sentBefore;
  private double costBefore;

  public DemoScenario(DeliveryCounter deliveries) throws IOException {
    this.deliveries = deliveries;
    bob = startBob("127.0.0.1:0", deliveries);
    bobsAddress = "127.0.0.1:" + bob.address().getPort();
    firstPath = ChaosProxy.start(bobsAddress);
    alice = Node.builder("alice").peer("bob", firstAddress()).faults(CLEAN).start();
    sender = alice.bulk("bob", CHANNEL, WITH_DEADLINE);
  }

  public void run(Consumer<DemoPhase> report) throws InterruptedException {
    sendFor(2500);
    report.accept(endPhase("clean", "10 ms each way"));

    setLink(LOSSY);
    sendFor(4000);
    report.accept(endPhase("loss", "20% lost each way"));

    setLink(CUT);
    sendFor(2000);
    setLink(CLEAN);
    sendFor(1500);
    report.accept(endPhase("outage", "cut for 2 s"));

    crashBobFor(1000);
    sendFor(1500);
    report.accept(endPhase("restart", "bob is down for 1 s"));

    for (int i = 0; i < 2; i++) {
      crashBobFor(300);
      sendFor(700);
    }
    report.accept(endPhase("flapping", "bob crashes twice more, so early news is worth more"));

    alice.addPeer("bob", firstAddress() + "+" + bobsAddress);
    sendFor(1000);
    firstPath.setFaults(Faults.NONE.withLoss(1));
    sendFor(2000);
    report.accept(endPhase("paths", "bob gains a second address, and the first is cut for 2 s"));
  }

  public long sent() {
    return sender.sent();
  }

  @Override
  public void close() {
    alice.close(Duration.ofSeconds(1));
    bob.close(Duration.ofSeconds(1));
    firstPath.close();
  }

  private String firstAddress() {
    return "127.0.0.1:" + firstPath.address().getPort();
  }

  private static Node startBob(String address, DeliveryCounter deliveries) {
    Node bob = Node.builder("bob").bind(address).faults(CLEAN).start();
    bob.subscribe(CHANNEL, deliveries::onMessage);
    return bob;
  }

  /** Bob's link is cut first, so his goodbye is lost too. */
  private void crashBobFor(long ms) throws InterruptedException {
    bob.setFaults(CUT);
    sendFor(100);
    bob.close(Duration.ZERO);
    sendFor(ms - 100);
    bob = startBob(bobsAddress, deliveries);
  }

  private void setLink(Faults faults) {
    alice.setFaults(faults.withSeed(1));
    bob.setFaults(faults.withSeed(2));
  }

  private void sendFor(long ms) throws InterruptedException {
    long startNs = System.nanoTime();
    for (long i = 1; i <= ms * MESSAGES_PER_SECOND / 1000; i++) {
      sender.send(DeliveryCounter.payload((int) sender.sent()));
      long dueNs = startNs + TimeUnit.SECONDS.toNanos(i) / MESSAGES_PER_SECOND;
      TimeUnit.NANOSECONDS.sleep(dueNs - System.nanoTime());
    }
  }

  /** The plan is read while the stream still runs, and the cost once all of it is confirmed. */
  private DemoPhase endPhase(String name, String link) {
    PeerLedger running = alice.ledger("bob").orElseThrow();
    sender.flush().exceptionally(countedAsLost -> null).join();
    double cost = alice.ledger("bob").orElseThrow().totalCost();
    long sent = sender.sent() - sentBefore;
    double costPerMessage = (cost - costBefore) / (double) sent;
    sentBefore += sent;
    costBefore = cost;
    return new DemoPhase(
        name,
        link,
        sent,
        running.oneWayDelayMs(),
        running.lossOut(),
        running.requestedHeartbeatMs(),
        costPerMessage,
        deliveries.takeWorstWaitMs(),
        running.reason());
  }
}
