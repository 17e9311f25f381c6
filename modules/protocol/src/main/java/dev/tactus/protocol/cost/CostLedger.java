package dev.tactus.protocol.cost;

import dev.tactus.model.Prices;
import dev.tactus.protocol.api.PeerReport;
import dev.tactus.protocol.api.Purpose;
import java.util.Collections;
import java.util.EnumMap;
import java.util.Map;

/** Counts the datagrams, messages and waiting between this node and one peer, and prices them. */
public final class CostLedger {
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

  /** How much more the datagrams cost when they were sent than they would at today's prices. */
  private double formerSurcharge;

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
    formerSurcharge += sendingCost(former) - sendingCost(present);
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
    double sending = sendingCost(prices) + formerSurcharge;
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
