package dev.tactus.protocol.sr.send;

import dev.tactus.model.Prices;
import dev.tactus.protocol.api.LinkPrices;
import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.budget.PeerBudget;
import dev.tactus.protocol.cost.PathCost;
import dev.tactus.protocol.path.DelayForecast;
import dev.tactus.protocol.path.LinkEstimates;
import dev.tactus.protocol.path.Path;
import dev.tactus.protocol.path.SharedBottleneckDetector;
import java.util.HashMap;
import java.util.Map;

/**
 * One of several paths, as the {@link PathScheduler} sees it. Its owner keeps the terms current.
 */
public final class ScheduledPath {
  /** A batch's headers, and the size of an ack or a ping, as UDP payload. */
  private static final int OVERHEAD_BYTES = 40;

  public final PathSender sender;
  public final DelayForecast forecast;

  public String name = "";
  public LinkPrices prices = LinkPrices.UNSTATED;

  /** The budgets of the links at its ends. */
  public PeerBudget budget = new PeerBudget(null);

  /** Whether it is proven, and its link is up. */
  public boolean usable;

  long probePeriodNs = Time.NEVER;

  /** How many policies have left it in its present silence. */
  private int leavers;

  /** The packets below this one were retransmitted because of a silence. */
  private long reinjectedBelow;

  private final Map<ScheduledPath, SharedBottleneckDetector> detectors = new HashMap<>(2);

  public ScheduledPath(PathSender sender) {
    this.sender = sender;
    forecast = sender.path.startForecast();
  }

  /** Whether what is sent over it can be expected to arrive. */
  public boolean isWorking() {
    return usable && !forecast.isSilent();
  }

  /** How often it is worth a ping while no ack comes over it. */
  public long probePeriodNs() {
    return probePeriodNs;
  }

  /**
   * Has what is in flight retransmitted if it is silent, and either more policies have left it, or
   * none is left to send that over it again.
   */
  void reinject(int presentLeavers, boolean deserted) {
    if (!isWorking() && (presentLeavers > leavers || deserted)) {
      sender.path.retransmitInFlight(presentLeavers > leavers ? 0 : reinjectedBelow);
      reinjectedBelow = sender.path.nextNumber();
    }
    leavers = isWorking() ? 0 : presentLeavers;
  }

  void compareWith(ScheduledPath other) {
    SharedBottleneckDetector detector = new SharedBottleneckDetector(forecast, other.forecast);
    detectors.put(other, detector);
    other.detectors.put(this, detector);
  }

  void sampleBottlenecks() {
    detectors.values().forEach(SharedBottleneckDetector::sample);
  }

  /**
   * Whether it would add no capacity to another path, and only take a second share of their
   * bottleneck from other flows.
   */
  boolean isRedundantBeside(ScheduledPath other) {
    SharedBottleneckDetector detector = detectors.get(other);
    return detector != null
        && detector.isShared()
        && other.isWorking()
        && other.sender.path.isFull();
  }

  boolean isCheaperThan(ScheduledPath other, Prices ofChannel) {
    int bytes = sender.path.datagramSize();
    return prices.applyTo(ofChannel).bill(1, bytes, 0)
        < other.prices.applyTo(ofChannel).bill(1, bytes, 0);
  }

  /** Prices a group's batch on this path: as things stand, or else as if its acks came. */
  PathCost.Option option(long nowNs, PolicyGroup group, boolean asItStands) {
    Path path = sender.path;
    Prices ofGroup = group.policy.prices();
    Prices here = prices.applyTo(ofGroup);
    double perWireByte = budget.perByte(nowNs, ofGroup);
    double payload = group.tuner.batchBytes();
    double datagrams = Math.max(1, payload / path.datagramSize());
    double bytes = payload + datagrams * OVERHEAD_BYTES;
    double wireBytes = bytes + datagrams * LinkEstimates.IP_HEADER_BYTES;
    double ackCost =
        here.bill(1, OVERHEAD_BYTES, 0)
            + perWireByte * (OVERHEAD_BYTES + LinkEstimates.IP_HEADER_BYTES);
    return new PathCost.Option(
        asItStands ? forecast.delay(nowNs, wireBytes) : forecast.usualDelay(wireBytes),
        here.bill(datagrams, bytes, 0)
            + perWireByte * wireBytes
            + ackCost * group.tuner.acksPerBatch(),
        ackCost,
        Time.toMs(path.link().rtt().probeTimeoutNs()),
        !forecast.isSilent() && path.canTakeCopy(nowNs)
            ? ofGroup.bill(0, 0, datagrams * forecast.queueMs(wireBytes / datagrams))
            : Double.POSITIVE_INFINITY);
  }

  /** How long it takes to send so many bytes that wait for it. */
  double drainMs(long nowNs, long bytes) {
    Path path = sender.path;
    double bytesPerMs = path.congestionWindow() / Time.toMs(path.link().rtt().smoothedNs());
    if (path.capacity() > 0) {
      bytesPerMs = Math.min(bytesPerMs, path.capacity() / 1000.0);
    }
    return bytes / bytesPerMs + Time.toMs(forecast.silenceNs(nowNs));
  }
}
