package dev.tactus.protocol.sr.send;

import dev.tactus.protocol.api.Purpose;
import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.cost.RepairParameters;
import dev.tactus.protocol.path.LinkEstimates;
import dev.tactus.protocol.path.PacketBuilder;
import dev.tactus.protocol.path.Path;
import java.util.ArrayList;
import java.util.List;

/** Redundancy for a peer that cannot decode: copies of whole packets. */
final class CopyRedundancy implements Redundancy {
  /** A copy must fit into one datagram, even beside a longer ack than its original had. */
  private static final int COPY_HEADROOM = 24;

  private final RepairQueue<Copy> copies;
  private long polledNs;

  /** What a packet held, and the ack delay that it allowed. */
  private record Copy(List<SentRange> ranges, int ackDelay) {
    boolean isObsolete() {
      return ranges.stream().allMatch(SentRange::isObsolete);
    }
  }

  CopyRedundancy(long nowNs, LinkEstimates link) {
    copies = new RepairQueue<>(link, Copy::isObsolete);
    polledNs = nowNs;
  }

  @Override
  public void beforeSource(long nowNs, Path path, PacketBuilder packet, RepairParameters repair) {
    if (repair.isAny() && path.canSendRedundancy(nowNs)) {
      packet.out().reserve(COPY_HEADROOM);
    }
  }

  @Override
  public void afterSource(long nowNs, Path path, PacketBuilder packet, List<SentRange> ranges) {
    boolean first = packet.purpose() == Purpose.FIRST_SEND;
    int count = 0;
    double spacingMs = 0;
    for (SentRange range : ranges) {
      RepairParameters repair = range.stream().group().plan().parameters().repair();
      count = Math.max(count, first ? repair.packets() : repair.resendPackets());
      spacingMs = Math.max(spacingMs, repair.spacingMs());
    }
    if (count > 0) {
      path.onRedundancy(nowNs);
    }
    for (int nth = 1; nth <= count && path.canSendRedundancy(nowNs); nth++) {
      copies.add(nowNs, new Copy(ranges, packet.ackDelay()), nth, Time.fromMs(spacingMs));
    }
  }

  @Override
  public boolean hasRepair() {
    return departureNs() <= polledNs;
  }

  @Override
  public void writeRepair(long nowNs, PacketBuilder packet) {
    Copy copy = copies.remove();
    List<SentRange> written = new ArrayList<>(2);
    for (SentRange range : copy.ranges()) {
      range.stream().writeCopy(nowNs, packet, range, written);
    }
    packet.requireAck(copy.ackDelay());
  }

  @Override
  public void onTime(long nowNs, Path path) {
    polledNs = nowNs;
    if (!path.canSendRedundancy(nowNs)) {
      copies.clear();
    }
  }

  @Override
  public long deadlineNs() {
    return hasRepair() ? Time.NEVER : departureNs();
  }

  private long departureNs() {
    return copies.departureNs(copies.dueNs(polledNs));
  }
}
