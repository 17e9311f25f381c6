package dev.tactus.protocol.sr.send;

import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.fec.RepairSymbol;
import dev.tactus.protocol.path.FrameListener;
import dev.tactus.protocol.path.PacketBuilder;
import dev.tactus.protocol.path.Path;
import dev.tactus.protocol.sr.PeerContext;
import dev.tactus.protocol.wire.AckDelay;
import dev.tactus.protocol.wire.RecoveredFrame;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.TreeMap;

/**
 * Follows what becomes of the packets with source or repair symbols. A source that the peer has
 * recovered counts as acked for its streams, and stays lost for the path. An ack often shows a loss
 * just before the repair arrives, so a lost source is retransmitted only once the repair that is
 * under way cannot be expected to suffice.
 */
final class RepairTracker {
  /** A report of a recovery is heeded for so many timeouts. */
  private static final int PATIENCE = 4;

  private static final int MAX_REPORTS = 256;

  private final PeerContext context;
  private final Path path;
  private final TreeMap<Long, CodedPacket> packets = new TreeMap<>();

  /** The lost sources that wait for repair. */
  private final TreeMap<Long, CodedPacket> held = new TreeMap<>();

  /** Each waits for the ack that comes with it, so that the ledger sees arrivals in their order. */
  private final PriorityQueue<RecoveredFrame> reports =
      new PriorityQueue<>(1, Comparator.comparingLong(RecoveredFrame::by));

  private long reviewNs = Time.NEVER;

  private enum Fate {
    IN_FLIGHT,
    ACKED,
    LOST
  }

  RepairTracker(PeerContext context, Path path) {
    this.context = context;
    this.path = path;
  }

  /** Tracks a packet whose frames are written, in place of these ranges' own listeners. */
  CodedPacket add(long nowNs, PacketBuilder packet, List<SentRange> ranges) {
    long passedNs = nowNs + path.link().rate().delayNs(nowNs, packet.out().position());
    CodedPacket coded = new CodedPacket(packet.number(), passedNs, packet.ackDelay(), ranges);
    packet.replaceListeners(ranges, coded);
    packets.put(coded.number, coded);
    return coded;
  }

  void onRecovered(RecoveredFrame report) {
    if (reports.size() < MAX_REPORTS) {
      reports.add(report);
    }
  }

  void onTime(long nowNs) {
    applyReports(Long.MAX_VALUE);
    reviewNs = Time.NEVER;
    while (!held.isEmpty() && reviewNs == Time.NEVER) {
      CodedPacket oldest = held.firstEntry().getValue();
      reviewNs = repairOverdueNs(nowNs, oldest);
      if (reviewNs == Time.NEVER) {
        oldest.retransmit();
      }
    }
    long forgottenNs = nowNs - PATIENCE * path.link().rtt().probeTimeoutNs();
    while (!packets.isEmpty() && packets.firstEntry().getValue().isDone(forgottenNs)) {
      packets.pollFirstEntry();
    }
  }

  long deadlineNs() {
    return reviewNs;
  }

  /**
   * Returns when the next ack of the repair that should recover a lost source is overdue, or never
   * if too little is under way.
   */
  private long repairOverdueNs(long nowNs, CodedPacket lost) {
    int missing = 1;
    int underWay = 0;
    long overdueNs = Time.NEVER;
    long last = lost.number + RepairSymbol.SPAN;
    for (CodedPacket later : packets.subMap(lost.number, false, last, true).values()) {
      missing += held.containsKey(later.number) ? 1 : 0;
      if (Arrays.binarySearch(later.window, lost.number) < 0) {
        continue;
      }
      if (later.fate == Fate.ACKED) {
        missing -= later.repairSymbols;
      } else if (later.fate == Fate.IN_FLIGHT && later.overdueNs() > nowNs) {
        underWay += later.repairSymbols;
        overdueNs = Math.min(overdueNs, later.overdueNs());
      }
    }
    double arriving = underWay * (1 - path.link().randomLossOut().rateAfterLoss());
    // If enough has arrived and the source is still missing, the peer could not decode it.
    return missing > 0 && Math.round(arriving) >= missing ? overdueNs : Time.NEVER;
  }

  private void applyReports(long throughNumber) {
    while (!reports.isEmpty() && reports.element().by() <= throughNumber) {
      RecoveredFrame report = reports.remove();
      for (long number : report.packets()) {
        CodedPacket source = packets.get(number);
        if (source != null && !source.ranges.isEmpty()) {
          context.ledger().onRecoveredByPeer();
          source.deliver(
              packets.getOrDefault(report.by(), source).passedNs + path.link().transitNs());
        }
      }
    }
  }

  /** A packet with a source symbol, with repair symbols, or with both. */
  final class CodedPacket implements FrameListener {
    private static final long[] NO_WINDOW = {};

    final long number;
    private final long passedNs;
    private final int ackDelay;

    /** What its source symbol holds, until that has arrived. */
    private List<SentRange> ranges;

    private long[] window = NO_WINDOW;
    private int repairSymbols;
    private Fate fate = Fate.IN_FLIGHT;
    private boolean retransmitted;

    private CodedPacket(long number, long passedNs, int ackDelay, List<SentRange> ranges) {
      this.number = number;
      this.passedNs = passedNs;
      this.ackDelay = ackDelay;
      this.ranges = ranges;
    }

    void setRepair(long[] covered, int symbols) {
      window = covered;
      repairSymbols = symbols;
    }

    /** Whether repair of its source symbol may still be of use. */
    boolean needsRepair() {
      return !retransmitted && !ranges.isEmpty();
    }

    @Override
    public void onAcked(long arrivedNs) {
      fate = Fate.ACKED;
      deliver(arrivedNs);
      applyReports(number);
    }

    @Override
    public void onLost() {
      fate = Fate.LOST;
      // After a probe timeout nothing is known to have arrived, and neither may the repair.
      if (needsRepair() && number < path.largestAcked()) {
        held.put(number, this);
      } else {
        retransmit();
      }
      reviewNs = held.isEmpty() ? Time.NEVER : Time.LONG_AGO;
    }

    @Override
    public boolean isObsolete() {
      return ranges.stream().allMatch(SentRange::isObsolete);
    }

    private void deliver(long arrivedNs) {
      ranges.forEach(range -> range.onAcked(arrivedNs));
      ranges = List.of();
      held.remove(number);
    }

    private void retransmit() {
      retransmitted = true;
      held.remove(number);
      ranges.forEach(SentRange::onLost);
    }

    private long overdueNs() {
      return passedNs + AckDelay.delayNs(ackDelay) + path.link().rtt().probeTimeoutNs();
    }

    private boolean isDone(long forgottenNs) {
      return isObsolete() || (retransmitted && passedNs < forgottenNs);
    }
  }
}
