package dev.tactus.protocol.sr.send;

import dev.tactus.protocol.api.Purpose;
import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.cost.RepairParameters;
import dev.tactus.protocol.fec.SourceSymbol;
import dev.tactus.protocol.path.PacketBuilder;
import dev.tactus.protocol.path.Path;
import dev.tactus.protocol.sr.PeerContext;
import dev.tactus.protocol.sr.send.RepairTracker.CodedPacket;
import dev.tactus.protocol.wire.AckDelay;
import dev.tactus.protocol.wire.ClockFrame;
import dev.tactus.protocol.wire.RecoveredFrame;
import dev.tactus.protocol.wire.RepairFrame;
import dev.tactus.protocol.wire.SourceFrame;
import dev.tactus.protocol.wire.WireWriter;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Redundancy by coding. The stream frames of each packet are a source symbol. Sources gather in a
 * {@link SourceBlock}, which repair packets follow once the link is idle. Each repair also covers
 * some earlier blocks, and small ones ride in later source packets.
 */
final class CodedRedundancy implements Redundancy {
  /** A source leaves room for all that its repair adds, and for a longer packet number. */
  private static final int HEADROOM = RepairFrame.MAX_HEADER_BYTES + SourceSymbol.HEADER_BYTES + 1;

  private final PeerContext context;
  private final Path path;
  private final OutcomeTracker outcomes;
  private final EncodingWindow window = new EncodingWindow();
  private final RepairTracker tracker;
  private final RepairQueue<Repair> repairs;
  private SourceBlock open = new SourceBlock(0);
  private long polledNs;

  /** Where the stream frames of the present packet start, or -1 if it is not to be a source. */
  private int symbolStart = -1;

  /**
   * One repair packet of a block.
   *
   * @param urgent whether more sources follow than the window would hold until the link is idle
   * @param last whether no other follows at once, so that its ack is the one to wait for
   */
  private record Repair(SourceBlock block, boolean urgent, boolean last) {}

  CodedRedundancy(long nowNs, PeerContext context, Path path, OutcomeTracker outcomes) {
    this.outcomes = outcomes;
    this.context = context;
    this.path = path;
    tracker = new RepairTracker(context, path);
    repairs = new RepairQueue<>(path.link(), repair -> !window.needsRepair(repair.block().index));
    polledNs = nowNs;
  }

  @Override
  public void beforeSource(long nowNs, Path path, PacketBuilder packet, RepairParameters repair) {
    symbolStart = -1;
    // A block that has begun goes on, although its own packets have used up the spare room.
    if (repair.isAny() && (!open.isEmpty() || path.canSendRedundancy(nowNs))) {
      symbolStart = packet.out().position();
      writeClock(nowNs, packet);
      packet.out().reserve(HEADROOM + clockBytes());
    }
  }

  @Override
  public void afterSource(long nowNs, Path path, PacketBuilder packet, List<SentRange> ranges) {
    boolean resend = packet.purpose() != Purpose.FIRST_SEND;
    boolean wanted = false;
    for (SentRange range : ranges) {
      RepairParameters repair = range.stream().group().plan().parameters().repair();
      wanted |= resend ? repair.isAny() : repair.protectsFirstSends();
    }
    if (wanted) {
      path.onRedundancy(nowNs);
    }
    if (wanted && symbolStart >= 0) {
      addSource(nowNs, packet, ranges, resend);
    }
  }

  @Override
  public boolean hasRepair() {
    return isRepairUrgent() || departureNs() <= polledNs;
  }

  @Override
  public boolean isRepairUrgent() {
    Repair next = repairs.peekDue(polledNs);
    return next != null && next.urgent();
  }

  @Override
  public int repairBytes() {
    Repair next = repairs.peekDue(polledNs);
    SourceBlock block = next == null ? open : next.block();
    return clockBytes()
        + RepairFrame.MAX_HEADER_BYTES
        + window.symbolBytes(block.firstCovered(), block.index);
  }

  @Override
  public void writeRepair(long nowNs, PacketBuilder packet) {
    if (repairs.peekDue(nowNs) == null) {
      closeBlock(nowNs, false);
    }
    if (repairs.peekDue(nowNs) == null) {
      return;
    }
    Repair repair = repairs.remove();
    SourceBlock block = repair.block();
    int start = packet.out().position();
    writeClock(nowNs, packet);
    RepairFrame frame =
        window.write(packet, block.firstCovered(), block.index, 1 + block.piggybacked);
    if (frame != null) {
      packet.markPurpose(Purpose.REPAIR);
      int unhurried = Math.max(block.ackDelay, AckDelay.within(path.ackSpacingNs(nowNs)));
      packet.requestAck(repair.last() ? block.ackDelay : unhurried);
      track(nowNs, packet, List.of(), frame, start);
    }
  }

  @Override
  public void onRecovered(RecoveredFrame frame) {
    tracker.onRecovered(frame);
  }

  @Override
  public void onTime(long nowNs, Path path) {
    polledNs = nowNs;
    tracker.onTime(nowNs);
    window.slide(path.nextNumber());
    boolean allowed = path.canFinishRedundancy(nowNs);
    if (!allowed) {
      repairs.clear();
    }
    if (!open.isEmpty() && !(allowed && window.needsRepair(open.index))) {
      open = new SourceBlock(open.index + 1);
    }
  }

  @Override
  public long deadlineNs() {
    return Math.min(tracker.deadlineNs(), hasRepair() ? Time.NEVER : departureNs());
  }

  /** A block stays open until its first repair can leave, as a larger one needs less for each. */
  private long departureNs() {
    long firstNs = open.isEmpty() ? Time.NEVER : open.dueNs + open.spacingNs;
    return repairs.departureNs(
        Math.min(open.dueNs == Time.NEVER ? Time.NEVER : firstNs, repairs.dueNs(polledNs)));
  }

  /** Only deadlines need the clock. */
  private int clockBytes() {
    return outcomes.sawDeadline() ? ClockFrame.MAX_BYTES : 0;
  }

  private void writeClock(long nowNs, PacketBuilder packet) {
    if (outcomes.sawDeadline() && packet.out().remaining() >= ClockFrame.MAX_BYTES) {
      ClockFrame.at(nowNs).write(packet.out());
    }
  }

  private void addSource(long nowNs, PacketBuilder packet, List<SentRange> ranges, boolean resend) {
    WireWriter out = packet.out();
    int end = out.position();
    SourceSymbol symbol =
        SourceSymbol.of(packet.number(), out.array(), symbolStart, end - symbolStart);
    out.release(HEADROOM + clockBytes());
    new SourceFrame(end - symbolStart, window.reach(packet.number())).write(out);
    open.add(symbol.codedLength(), resend, packet.ackDelay());
    for (SentRange range : ranges) {
      open.follow(nowNs, range.stream().group().plan(), resend);
    }
    RepairFrame frame =
        open.piggybacked == 0
            ? null
            : window.write(packet, open.firstCovered(), open.index, open.piggybacked);
    window.add(open.index, track(nowNs, packet, ranges, frame, end), symbol);
    if (open.repairPackets() == 0 || open.isFull(path.datagramSize())) {
      closeBlock(nowNs, true);
    }
  }

  private void closeBlock(long nowNs, boolean urgent) {
    int count = open.repairPackets();
    // The pause before the first repair has passed, unless the block was cut short.
    long sourceNs = nowNs - open.spacingNs;
    for (int nth = 1; nth <= count; nth++) {
      boolean last = nth == count || open.spacingNs > 0;
      repairs.add(sourceNs, new Repair(open, urgent, last), nth, open.spacingNs);
    }
    open = new SourceBlock(open.index + 1);
  }

  /** Follows a packet, whose bytes from {@code start} on are spent on repair. */
  private CodedPacket track(
      long nowNs,
      PacketBuilder packet,
      List<SentRange> ranges,
      @Nullable RepairFrame frame,
      int start) {
    context.ledger().onRepairSent(packet.out().position() - start);
    CodedPacket coded = tracker.add(nowNs, packet, ranges);
    if (frame != null) {
      coded.setRepair(frame.window(), frame.symbols().size());
    }
    return coded;
  }
}
