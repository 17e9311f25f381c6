package dev.tactus.protocol.sr.send;

import dev.tactus.protocol.api.Capabilities;
import dev.tactus.protocol.api.Capability;
import dev.tactus.protocol.api.Failure;
import dev.tactus.protocol.api.Purpose;
import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.cost.RepairParameters;
import dev.tactus.protocol.path.PacketBuilder;
import dev.tactus.protocol.path.Path;
import dev.tactus.protocol.path.ReliableFrame;
import dev.tactus.protocol.session.TransportParameters;
import dev.tactus.protocol.sr.BlockedStream;
import dev.tactus.protocol.sr.PeerContext;
import dev.tactus.protocol.sr.strategy.SendStrategy.Clock;
import dev.tactus.protocol.wire.FrameType;
import dev.tactus.protocol.wire.LimitFrame;
import dev.tactus.protocol.wire.MalformedException;
import dev.tactus.protocol.wire.Rejection;
import dev.tactus.protocol.wire.WireReader;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The sending half of one session. It fills packets from the streams, the urgent first. */
public final class SessionSender {
  final PeerContext context;
  final AckPolicy ackPolicy;
  final StreamTable streams;
  final StreamQueue queue = new StreamQueue();
  final BudgetGate budgetGate;

  /** The credit that the peer gives each new stream. */
  final long initialCredit;

  final long epochMask;
  final Capabilities capabilities;

  private final SendScheduler scheduler;
  private final OutcomeTracker outcomes;
  private final ReliableFrame askRequests = new ReliableFrame(FrameType.ASK_REQUESTS);

  /** SR_s retransmits each range after δ. The other strategies need no such timer. */
  private final ArrayDeque<Retransmission> timed = new ArrayDeque<>(1);

  /** Absent while the session has one path, and no link at its ends has a name. */
  private @Nullable PathScheduler paths;

  // The last packet of new messages.
  private @Nullable Path lastNewPath;
  private long lastNewPacket;

  private long lastDataNs;

  private record Retransmission(long dueNs, SentRange range) {}

  SessionSender(
      PeerContext context,
      SendScheduler scheduler,
      OutcomeTracker outcomes,
      AckPolicy ackPolicy,
      TransportParameters theirs,
      long epochMask) {
    this.context = context;
    this.scheduler = scheduler;
    this.outcomes = outcomes;
    this.ackPolicy = ackPolicy;
    this.epochMask = epochMask;
    budgetGate = new BudgetGate(context);
    initialCredit = theirs.initialCredit();
    capabilities = theirs.capabilities();
    streams = new StreamTable(this, Math.max(1, theirs.channels()));
  }

  /**
   * Reads a frame if its type is one that the peer's receiver writes, and returns whether it is.
   */
  public boolean readFrame(long nowNs, int type, WireReader in) throws MalformedException {
    switch (type) {
      case FrameType.REQUEST -> scheduler.onRequest();
      case FrameType.CONFIRM -> onOutcome(nowNs, in.varint(), in.varint(), in.varint(), null);
      case FrameType.REJECT ->
          onOutcome(nowNs, in.varint(), in.varint(), 1, Rejection.read(in).toFailure());
      case FrameType.CREDIT -> onCredit(in.varint(), in.varint());
      case FrameType.LIMIT -> onLimit(LimitFrame.read(in));
      default -> {
        return false;
      }
    }
    return true;
  }

  /** Starts to choose among paths, of which this is the first. */
  public PathScheduler schedulePaths(ScheduledPath first, long detectWithinNs) {
    paths = new PathScheduler(this, scheduler, first, detectWithinNs);
    return paths;
  }

  /** Returns the streams that flow control blocks. A wait is timed from the first call. */
  public List<BlockedStream> blockedStreams(long nowNs) {
    return streams.blockedStreams(nowNs);
  }

  /** Returns a channel whose messages wait for a budget, if there is one. */
  public @Nullable String channelHeldByBudget() {
    return budgetGate.heldChannel();
  }

  public void onTime(long nowNs) {
    budgetGate.onTime(nowNs);
    while (timedDueNs() <= nowNs) {
      SentRange range = timed.remove().range();
      range.stream().retransmit(range.from(), range.to());
    }
    long periodNs = scheduler.periodNs(Clock.PEER_REQUESTS);
    long periodUs = periodNs == Time.NEVER ? 0 : periodNs / Time.MICROSECOND;
    boolean onOwnHeartbeats = scheduler.periodNs(Clock.OWN_HEARTBEATS) != Time.NEVER;
    askRequests.set(2 * periodUs + (onOwnHeartbeats ? 1 : 0));
  }

  public long deadlineNs() {
    return Math.min(timedDueNs(), budgetGate.deadlineNs());
  }

  /** When SR_s next retransmits toward a peer that is suspected, or never. */
  public long senderDrivenDueNs() {
    long periodNs = scheduler.periodNs(Clock.OWN_TIMER);
    return periodNs == Time.NEVER || senderDrivenStream() == null
        ? Time.NEVER
        : lastDataNs + periodNs;
  }

  /** Writes a packet of SR_s's messages alone. */
  public void writeSenderDriven(long nowNs, Path path, PacketBuilder packet) {
    SendStream stream = senderDrivenStream();
    if (stream != null) {
      List<SentRange> ranges = new ArrayList<>();
      stream.write(nowNs, path, packet, ranges);
      onWritten(nowNs, path, packet, ranges);
    }
    lastDataNs = nowNs;
  }

  public boolean hasData(PathSender path) {
    return nextStream(path) != null || path.redundancy.hasRepair() || path.hasCopy();
  }

  /** Whether it needs a packet even if no data may leave. */
  public boolean hasControl() {
    return ackPolicy.isImmediateAckDue() || askRequests.isDue() || streams.isCloseUrgent();
  }

  public void writeControl(PacketBuilder packet) {
    askRequests.write(packet);
    streams.writeCloses(packet);
    ackPolicy.writeImmediateAck(packet);
  }

  /** Whether the next data is repair that may not fit beside acks and other control frames. */
  public boolean needsWholePacket(PathSender path, PacketBuilder packet) {
    return isRepairNext(path) && path.redundancy.repairBytes() > packet.out().remaining() / 2;
  }

  public void writeData(long nowNs, PathSender over, PacketBuilder packet) {
    SendStream stream = nextStream(over);
    if (over.hasCopy() && stream == null && !over.redundancy.isRepairUrgent()) {
      over.writeCopies(nowNs, packet);
    } else if (stream == null || over.redundancy.isRepairUrgent()) {
      over.redundancy.writeRepair(nowNs, packet);
    } else {
      writeSource(nowNs, over, packet, stream);
    }
  }

  boolean isAllAcked() {
    return (lastNewPath == null || lastNewPath.largestAcked() >= lastNewPacket)
        && queue.isEmpty()
        && budgetGate.deadlineNs() == Time.NEVER
        && !scheduler.isHolding();
  }

  /** Returns the stream whose turn it is, if it is to take this path. */
  private @Nullable SendStream nextStream(PathSender path) {
    SendStream stream = queue.peekReady();
    return stream == null || paths == null || paths.carries(path, stream) ? stream : null;
  }

  private boolean isRepairNext(PathSender path) {
    return path.redundancy.isRepairUrgent() || (nextStream(path) == null && !path.hasCopy());
  }

  private void writeSource(long nowNs, PathSender over, PacketBuilder packet, SendStream first) {
    Path path = over.path;
    RepairParameters repair = first.group().plan().parameters().repair();
    // Repair that was planned for another path's loss and prices is of no use here.
    boolean planned = paths == null || first.group().tuner.isPlannedFor(path.link());
    if (planned && repair.isAny() && over.redundancy.equals(Redundancy.NONE)) {
      over.redundancy =
          capabilities.has(Capability.REPAIR)
              ? new CodedRedundancy(nowNs, context, path, outcomes)
              : new CopyRedundancy(nowNs, path.link());
    }
    if (paths != null && !paths.choiceFor(first.group()).copies.isEmpty()) {
      packet.out().reserve(CopyQueue.HEADROOM);
    }
    Redundancy redundancy = planned ? over.redundancy : Redundancy.NONE;
    redundancy.beforeSource(nowNs, path, packet, repair);
    List<SentRange> ranges = new ArrayList<>(2);
    for (SendStream stream = first; stream != null; stream = nextStream(over)) {
      stream.write(nowNs, path, packet, ranges);
      if (budgetGate.endGrant(stream)) {
        queue.moveToBack(stream);
      } else if (queue.endTurn(stream)) {
        path.onDatagramFilled();
        break;
      }
    }
    if (!ranges.isEmpty()) {
      onWritten(nowNs, path, packet, ranges);
      redundancy.afterSource(nowNs, path, packet, ranges);
      if (paths != null) {
        paths.onWritten(nowNs, over, packet, ranges);
      }
    }
  }

  private void onOutcome(
      long nowNs, long streamId, long sequence, long count, @Nullable Failure failure) {
    SendStream stream = streams.find(streamId);
    if (stream != null) {
      long before = outcomes.unsettledMessages();
      outcomes.settle(stream.channel, sequence, sequence + count, failure);
      if (outcomes.unsettledMessages() < before) {
        context.closedLoop().onConfirmed(nowNs);
        streams.update(stream.channel);
      }
    }
  }

  private void onCredit(long streamId, long limit) {
    SendStream stream = streams.find(streamId);
    if (stream != null) {
      stream.onCredit(limit);
    }
  }

  private void onLimit(LimitFrame frame) {
    SendStream stream = streams.find(frame.stream());
    if (stream != null) {
      stream.onLimit(frame.revision(), frame.limit());
    }
  }

  private @Nullable SendStream senderDrivenStream() {
    return queue.find(
        stream -> stream.group().strategy.clock() == Clock.OWN_TIMER && stream.isReady());
  }

  private long timedDueNs() {
    while (!timed.isEmpty() && timed.element().range().isObsolete()) {
      timed.remove();
    }
    return timed.isEmpty() ? Time.NEVER : timed.element().dueNs();
  }

  private void onWritten(long nowNs, Path path, PacketBuilder packet, List<SentRange> ranges) {
    ackPolicy.requestAck(nowNs, path, packet, ranges);
    for (SentRange range : ranges) {
      PolicyGroup group = range.stream().group();
      group.onTransmitted(range.stream());
      if (group.strategy.clock() == Clock.OWN_TIMER) {
        long periodNs = Math.max(group.plan().periodNs(), budgetGate.minRepeatNs(range.stream()));
        timed.add(new Retransmission(nowNs + periodNs, range));
      }
    }
    if (packet.purpose() == Purpose.FIRST_SEND) {
      lastNewPath = path;
      lastNewPacket = packet.number();
    }
    lastDataNs = nowNs;
  }
}
