package dev.tactus.protocol.budget;

import dev.tactus.protocol.api.BudgetReport;
import dev.tactus.protocol.api.BudgetTerms;
import dev.tactus.protocol.api.SavedBudget;
import dev.tactus.protocol.wire.BudgetFrame;
import java.net.Inet6Address;
import java.net.InetSocketAddress;
import java.util.function.Consumer;

/** A budget of this node's own, which all peers on its link share: what is spent, and saved. */
public final class BudgetAccount {
  private static final int IPV4_HEADER_BYTES = 28;
  private static final int IPV6_HEADER_BYTES = 48;

  final BudgetPrice price;

  /** How many peers get heartbeats or probes. */
  int peers;

  /** All that this process has spent. */
  long totalBytes;

  private final SpendingHistory history;
  private final Consumer<SavedBudget> saver;

  /** What was saved as spent, and is not yet. So a crash forgets nothing, for few writes. */
  private long prepaidBytes;

  /** Starts with nothing spent. {@code saver} is given what a later process should restore. */
  public BudgetAccount(long nowNs, BudgetTerms terms, Consumer<SavedBudget> saver) {
    price = new BudgetPrice(terms);
    history = new SpendingHistory(nowNs, terms.periodNs());
    this.saver = saver;
  }

  /** The size of a datagram as an IP packet. */
  public static int ipBytes(InetSocketAddress peer, int length) {
    return length
        + (peer.getAddress() instanceof Inet6Address ? IPV6_HEADER_BYTES : IPV4_HEADER_BYTES);
  }

  /** Goes on from what an earlier process saved. */
  public void restore(long nowNs, SavedBudget saved) {
    long savedNs = nowNs - Math.max(0, Math.min(saved.ageNs(), 2 * price.terms.periodNs()));
    price.setAhead(savedNs, (double) saved.aheadBytes());
    history.restore(savedNs, saved);
  }

  public void spend(long nowNs, long ipBytes) {
    price.spend(nowNs, ipBytes);
    history.add(nowNs, ipBytes);
    totalBytes += ipBytes;
    prepaidBytes -= ipBytes;
    if (prepaidBytes < 0) {
      save(nowNs, (long) (price.stepBytes / 2));
    }
  }

  /** Saves exactly what is spent, as nothing more will be. */
  public void close(long nowNs) {
    save(nowNs, 0);
  }

  /** Whether it pays for a welcome, or else for a notice, to someone who has no session. */
  public boolean allowsReply(long nowNs, boolean welcome) {
    return nowNs >= (welcome ? price.silentUntilNs(false) : price.noticeDueNs());
  }

  public BudgetReport report(long nowNs) {
    return new BudgetReport(
        price.terms,
        history.spentBytes(nowNs),
        Math.min(price.terms.bytes(), history.forecastBytes(nowNs)),
        (long) price.aheadBytes(nowNs));
  }

  /** Returns what to tell a peer. */
  public BudgetFrame statement(long nowNs) {
    BudgetTerms shared =
        new BudgetTerms(price.terms.bytes(), price.terms.periodNs(), minHeartbeatNs());
    return new BudgetFrame(shared, (long) price.aheadBytes(nowNs));
  }

  long minHeartbeatNs() {
    return price.terms.minHeartbeatNs(peers);
  }

  private void save(long nowNs, long moreBytes) {
    prepaidBytes = moreBytes;
    saver.accept(history.save(nowNs, (long) Math.ceil(price.aheadBytes(nowNs)), moreBytes));
  }
}
