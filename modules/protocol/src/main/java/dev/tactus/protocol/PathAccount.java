package dev.tactus.protocol;

import dev.tactus.model.Prices;
import dev.tactus.protocol.api.LinkTerms;
import dev.tactus.protocol.budget.BudgetExchange;
import dev.tactus.protocol.cost.CostLedger;
import dev.tactus.protocol.cost.PathLedger;
import dev.tactus.protocol.path.FrameListener;
import dev.tactus.protocol.path.PacketBuilder;
import dev.tactus.protocol.sr.send.ScheduledPath;
import dev.tactus.protocol.wire.AckDelay;
import dev.tactus.protocol.wire.FrameType;
import dev.tactus.protocol.wire.LinkFrame;
import dev.tactus.protocol.wire.MalformedException;
import dev.tactus.protocol.wire.WireReader;
import java.net.InetSocketAddress;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What one path costs, by the links at its two ends. It tells the peer of ours, hears of the
 * peer's, and bills each datagram to their budgets and to the path's ledger.
 */
final class PathAccount {
  private static final String UNNAMED = "default";

  private final EndpointContext shared;
  private final String peerName;
  private final CostLedger whole;
  private final ScheduledPath path;
  private final boolean peerReads;
  private int link = -1;
  private LinkFrame own = LinkFrame.UNNAMED;
  private LinkFrame theirs = LinkFrame.UNNAMED;
  private long readInPacket = -1;
  private boolean due;
  private boolean told;
  private BudgetExchange budgetExchange;
  private @Nullable PathLedger ledger;

  PathAccount(Peer peer, ScheduledPath path, boolean peerReads) {
    shared = peer.shared;
    peerName = peer.name();
    whole = peer.context.ledger();
    this.path = path;
    this.peerReads = peerReads;
    budgetExchange = BudgetExchange.ofLink(path.budget, peerReads);
  }

  /** Follows our end of the path, which leads to this one of the peer's listed addresses. */
  void useLink(long nowNs, int number, int address) {
    if (number == link && address == own.address()) {
      return;
    }
    link = number;
    path.sender.setReliable(shared.links.isTcp(link));
    LinkTerms terms = shared.links.terms(link);
    LinkFrame former = own;
    own = new LinkFrame(terms.name(), address, terms.prices());
    if (peerReads && !own.equals(former)) {
      due = true;
      told = false;
    }
    path.budget = path.budget.withOwn(shared.links.account(link));
    budgetExchange = BudgetExchange.ofLink(path.budget, peerReads);
    if (budgetExchange.isIgnored()) {
      shared.remind(nowNs, BudgetExchange.class, () -> peerName + BudgetExchange.ADVICE);
    }
    update();
  }

  /** Whether the other path has the same links and address, whatever carries it. */
  boolean hasSameEnds(PathAccount other) {
    return own.equals(other.own) && theirs.equals(other.theirs);
  }

  PathLedger ledger() {
    if (ledger == null) {
      ledger = whole.ofPath(path.name);
    }
    return ledger;
  }

  /** Reads a frame if its type is this layer's, and returns whether it is. */
  boolean readFrame(long nowNs, long packetNumber, int type, WireReader in)
      throws MalformedException {
    if (type != FrameType.LINK) {
      return budgetExchange.readFrame(nowNs, packetNumber, type, in);
    }
    LinkFrame read = LinkFrame.read(in);
    if (packetNumber > readInPacket) {
      readInPacket = packetNumber;
      theirs = read;
      update();
    }
    return true;
  }

  void onTime(long nowNs) {
    budgetExchange.onTime(nowNs);
  }

  /** Whether the peer has yet to be told something. On a silent path that waits for a ping. */
  boolean isDue() {
    return (due || budgetExchange.isDue()) && path.isWorking();
  }

  void write(PacketBuilder packet) {
    if (due && packet.out().remaining() >= LinkFrame.MAX_BYTES) {
      due = false;
      own.write(packet.out());
      packet.requireAck(AckDelay.AFTER_HANDLER);
      packet.addListener(new SentLink(own));
    }
    budgetExchange.write(packet);
  }

  boolean hasBudget() {
    return path.budget.exists();
  }

  /** Whether our link's budget is so overspent that nothing may leave over it. */
  boolean isMuted(long nowNs) {
    return nowNs < path.budget.silentUntilNs();
  }

  void onSent(long nowNs, InetSocketAddress to, int length) {
    ledger().onSent(length, shared.settings().policy().prices(), path.prices);
    path.budget.spend(nowNs, to, length + framingBytes(), 1);
  }

  void onReceived(long nowNs, InetSocketAddress from, int length, long skipped) {
    Prices prices = shared.settings().policy().prices();
    ledger().onReceived(length, Math.max(-1, skipped), prices, path.prices);
    path.budget.onPacket(nowNs, from, length + framingBytes(), skipped);
  }

  /** What carrying a datagram adds to it, beyond the headers of IP and UDP. */
  int framingBytes() {
    return shared.links.framingBytes(link);
  }

  void close() {
    path.budget.setActive(false);
  }

  private void update() {
    path.prices = own.prices().dearerOf(theirs.prices());
    int address = Math.max(own.address(), theirs.address());
    String ends =
        Stream.of(own.name(), theirs.name())
            .filter(name -> !name.isEmpty())
            .collect(Collectors.joining("+"));
    path.name =
        (ends.isEmpty() ? UNNAMED : ends)
            + (address == 0 ? "" : "#" + (address + 1))
            + (shared.links.isTcp(link) ? "/tcp" : "");
    ledger = null;
  }

  private final class SentLink implements FrameListener {
    private final LinkFrame frame;

    SentLink(LinkFrame frame) {
      this.frame = frame;
    }

    @Override
    public void onAcked(long arrivedNs) {
      told |= frame.equals(own);
      due &= !told;
    }

    @Override
    public void onLost() {
      due |= !told && frame.equals(own);
    }
  }
}
