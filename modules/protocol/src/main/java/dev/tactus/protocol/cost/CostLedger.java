package dev.tactus.protocol.cost;

import dev.tactus.model.Prices;
import dev.tactus.protocol.api.PathReport;
import dev.tactus.protocol.api.PeerReport;
import dev.tactus.protocol.api.Purpose;
import java.util.Collections;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Counts the datagrams, messages and waiting between this node and one peer, and prices them. */
public final class CostLedger {
  private static final int MAX_PATHS = 32;

  private final long[] datagrams = new long[Purpose.values().length];
  private final long[] bytes = new long[Purpose.values().length];
  private long datagramsReceived;
  private long bytesReceived;
  private long datagramsMissed;
  private long repairBytes;
  private long recoveredByPeer;
  private long recoveredHere;
  private long confirmed;
  private long failed;
  private long delivered;
  private long waits;
  private double waitMs;
  private double waitCost;
  private long predictions;
  private double predictedCost;

  /** How much more the datagrams cost, on their links and in their time, than at today's prices. */
  private double surcharge;

  private List<PathLedger> paths = List.of();

  public void onSent(Purpose purpose, int length) {
    datagrams[purpose.ordinal()]++;
    bytes[purpose.ordinal()] += length;
  }

  /** Counts a datagram, and the gap in packet numbers before it; -1 if it fills a gap. */
  public void onReceived(int length, long missed) {
    datagramsReceived++;
    bytesReceived += length;
    datagramsMissed += missed;
  }

  /** Counts the bytes of a datagram that are coded repair, or that mark its source. */
  public void onRepairSent(int length) {
    repairBytes += length;
  }

  /** Counts a lost datagram of ours whose messages the peer has recovered from repair. */
  public void onRecoveredByPeer() {
    recoveredByPeer++;
  }

  public void onRecoveredHere(int lostDatagrams) {
    recoveredHere += lostDatagrams;
  }

  public void onPredicted(int messages, double costEach) {
    predictions += messages;
    predictedCost += messages * costEach;
  }

  /** Counts messages that could be handed to their handler after waiting so long each. */
  public void onWaited(int messages, double eachMs, Prices prices) {
    waits += messages;
    waitMs += messages * eachMs;
    waitCost += prices.bill(0, 0, messages * eachMs);
  }

  public void onConfirmed(int messages) {
    confirmed += messages;
  }

  public void onFailed(int messages) {
    failed += messages;
  }

  public void onDelivered(int messages) {
    delivered += messages;
  }

  /** Keeps what was sent so far at the prices of its time. */
  public void onNewPrices(Prices former, Prices present) {
    surcharge += sendingCost(former) - sendingCost(present);
  }

  /** Returns the ledger of the paths with this name. Beyond the limit, the oldest is forgotten. */
  public PathLedger ofPath(String name) {
    for (PathLedger path : paths) {
      if (path.name().equals(name)) {
        return path;
      }
    }
    PathLedger added = new PathLedger(this, name);
    paths = Stream.concat(paths.stream().skip(paths.size() / MAX_PATHS), Stream.of(added)).toList();
    return added;
  }

  /** Returns a row for each name: that of its best open path, if it has any. */
  public List<PathReport> paths(List<PathReport> open) {
    return paths.stream()
        .map(
            path ->
                open.stream()
                    .filter(report -> report.name().equals(path.name()))
                    .min(Comparator.comparing(PathReport::state))
                    .orElseGet(() -> path.report(PathReport.State.CLOSED, null, null)))
        .toList();
  }

  void onSurcharge(double cost) {
    surcharge += cost;
  }

  public PeerReport.Traffic traffic() {
    long peerDatagrams = datagramsReceived + datagramsMissed;
    long peerBytes = Math.round(per((double) bytesReceived, datagramsReceived) * peerDatagrams);
    return new PeerReport.Traffic(
        byPurpose(datagrams),
        byPurpose(bytes),
        datagramsReceived,
        bytesReceived,
        peerDatagrams,
        peerBytes,
        new PeerReport.Repair(repairBytes, recoveredByPeer, recoveredHere));
  }

  public PeerReport.Messages messages(long unconfirmed, long unconfirmedBytes, long arrivedBytes) {
    return new PeerReport.Messages(
        confirmed,
        failed,
        unconfirmed,
        unconfirmedBytes,
        arrivedBytes,
        delivered,
        per(waitMs, waits));
  }

  /** Datagrams serve the messages of both directions, so their cost is shared among all. */
  public PeerReport.Bill bill(Prices prices, double plannedCost, String reason) {
    double sending = sendingCost(prices) + surcharge;
    double perMessage = per(sending, confirmed + delivered) + per(waitCost, waits);
    return new PeerReport.Bill(
        sending + waitCost, perMessage, per(predictedCost, predictions), plannedCost, reason);
  }

  private double sendingCost(Prices prices) {
    PeerReport.Traffic traffic = traffic();
    return prices.bill(
        (double) traffic.datagramsSent() + traffic.peerDatagramsSent(),
        (double) traffic.bytesSent() + traffic.peerBytesSent(),
        0);
  }

  private static double per(double total, long count) {
    return count == 0 ? 0 : total / count;
  }

  private static Map<Purpose, Long> byPurpose(long[] counts) {
    Map<Purpose, Long> map = new EnumMap<>(Purpose.class);
    for (Purpose purpose : Purpose.values()) {
      map.put(purpose, counts[purpose.ordinal()]);
    }
    return Collections.unmodifiableMap(map);
  }
}
