package dev.tactus.protocol.api;

/**
 * A budget: at most so many IP bytes, both directions together, in any stretch of one period.
 *
 * @param heartbeatNs the shortest heartbeat period that it pays for, with one peer
 */
public record BudgetTerms(long bytes, long periodNs, long heartbeatNs) {
  /** The longest heartbeat period that the wire format can ask for. */
  public static final long MAX_HEARTBEAT_NS = 3600 * Time.SECOND;

  /** A heartbeat in each direction, as IP packets. */
  private static final int HEARTBEAT_PAIR_BYTES = 160;

  /** The share of the pace that heartbeats get, unless the user asks for faster ones. */
  private static final double HEARTBEAT_SHARE = 1.0 / 6;

  /** The most that they can get, so that handshakes and some messages still fit. */
  private static final double MAX_HEARTBEAT_SHARE = 0.9;

  /** What may be spent at once: a tenth, and enough for a handshake and a few datagrams. */
  private static final double BURST_SHARE = 0.1;

  private static final double MIN_BURST_BYTES = 20_000.0;

  /** Returns a budget that gives heartbeats their usual share. */
  public static BudgetTerms of(long bytes, long periodNs) {
    return new BudgetTerms(bytes, periodNs, heartbeatNs(HEARTBEAT_SHARE, bytes, periodNs));
  }

  /** The least budget that pays for a handshake, and for the rarest heartbeats. */
  public static long minBytes(long periodNs) {
    long beats = periodNs / MAX_HEARTBEAT_NS;
    double paced = Math.max(MIN_BURST_BYTES, beats * HEARTBEAT_PAIR_BYTES / HEARTBEAT_SHARE);
    double least = Math.max(paced + MIN_BURST_BYTES, paced / (1 - BURST_SHARE));
    return 1000 * (long) Math.ceil(least / 1000);
  }

  /** How far spending may run ahead of its pace. The rest of the budget is that pace. */
  public double burstBytes() {
    return burstBytes(bytes);
  }

  /** The shortest heartbeat period while so many peers share it. */
  public long minHeartbeatNs(int peers) {
    return (long) Math.min((double) MAX_HEARTBEAT_NS, (double) heartbeatNs * roundUp(peers));
  }

  /** What heartbeats of this period, with so many peers, take in one period of the budget. */
  public long heartbeatBytes(long wantedNs, int peers) {
    return (long) ((double) HEARTBEAT_PAIR_BYTES * roundUp(peers) * periodNs / wantedNs);
  }

  /** Returns terms under which heartbeats are as frequent as wanted, or as they can be. */
  public BudgetTerms withHeartbeat(long wantedNs, int peers) {
    long shortestNs = heartbeatNs(MAX_HEARTBEAT_SHARE, bytes, periodNs);
    long eachNs = Math.max(shortestNs, Math.min(heartbeatNs, wantedNs / roundUp(peers)));
    return new BudgetTerms(bytes, periodNs, eachNs);
  }

  private static double burstBytes(long bytes) {
    return Math.max(BURST_SHARE * bytes, Math.min(MIN_BURST_BYTES, bytes / 2.0));
  }

  private static long heartbeatNs(double share, long bytes, long periodNs) {
    return (long) (HEARTBEAT_PAIR_BYTES * (periodNs / (share * (bytes - burstBytes(bytes)))));
  }

  /** To a power of two, so that not every peer that comes or goes changes the period for all. */
  private static long roundUp(int peers) {
    return peers <= 1 ? 1 : 2L * Integer.highestOneBit(peers - 1);
  }
}
