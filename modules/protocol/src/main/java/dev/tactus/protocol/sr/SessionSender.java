package dev.tactus.protocol.sr;

import dev.tactus.protocol.api.Failure;
import dev.tactus.protocol.api.Purpose;
import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.cost.SendParameters;
import dev.tactus.protocol.cost.Tuner;
import dev.tactus.protocol.path.PacketBuilder;
import dev.tactus.protocol.path.Path;
import dev.tactus.protocol.path.ReliableFrame;
import dev.tactus.protocol.wire.AckDelay;
import dev.tactus.protocol.wire.FrameType;
import dev.tactus.protocol.wire.LimitFrame;
import dev.tactus.protocol.wire.MalformedException;
import dev.tactus.protocol.wire.WireReader;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The sending half of one session: it fills packets from the outbox, a channel at a time. */
public final class SessionSender {
  /** A copy may leave this long before the link is idle, as timers are no finer. */
  private static final long IDLE_SLACK_NS = Time.MILLISECOND / 2;

  /** A copy must fit into one datagram, even beside a longer ack than its original had. */
  private static final int COPY_HEADROOM = 24;

  /** The credit that the peer gives each new stream. */
  final long firstCredit;

  private final PeerOutbox outbox;
  private final Path path;
  private final StreamTable streams;
  private final ArrayDeque<SendStream> turns = new ArrayDeque<>(1);
  private final Redundancy repeats = new Redundancy();
  private final ReliableFrame askRequests = new ReliableFrame(FrameType.ASK_REQUESTS);
  private long lastNewPacket = -1;
  private long lastDataNs;
  private long polledNs;
  private long ownPeriodNs = Time.SECOND;
  private boolean answerIsLazy;
  private boolean hurryDue;

  SessionSender(PeerOutbox outbox, Path path, int slots, long firstCredit) {
    this.firstCredit = firstCredit;
    this.outbox = outbox;
    this.path = path;
    streams = new StreamTable(this, slots);
  }

  /** The period of the steady heartbeats that a strategy needs of the peer, or never. */
  public long peerBeatNs() {
    return outbox.periodNs(SendStrategy.Clock.PEER_HEARTBEATS);
  }

  /** The period of the steady heartbeats that a strategy needs of us, or never. */
  public long ownBeatNs() {
    return outbox.periodNs(SendStrategy.Clock.OWN_HEARTBEATS);
  }

  /** The period at which the peer is to request, or never. */
  public long requestPeriodNs() {
    return outbox.periodNs(SendStrategy.Clock.PEER_REQUESTS);
  }

  public void onHeartbeat() {
    outbox.lanes.forEach(lane -> lane.strategy.onHeartbeat(lane));
  }

  public void onMessageFromPeer(long nowNs) {
    outbox.company.onMessageFromPeer(nowNs);
  }

  /** Reads a frame that the peer's receiver wrote. */
  public void read(long nowNs, int type, WireReader in) throws MalformedException {
    if (type == FrameType.REQUEST) {
      outbox.lanes.forEach(lane -> lane.strategy.onRequest(lane));
      return;
    }
    SendStream stream = streams.find(in.number());
    long first = in.number();
    if (type == FrameType.CREDIT) {
      if (stream != null) {
        stream.onCredit(first);
      }
      return;
    }
    long count = type == FrameType.CONFIRM ? in.number() : 1;
    Failure failure = type == FrameType.REJECT ? Rejection.read(in).toFailure() : null;
    if (stream != null) {
      long before = outbox.openMessages();
      outbox.outcomes.settle(stream.channel, first, first + count, failure);
      if (outbox.openMessages() < before) {
        outbox.company.onConfirmed(nowNs);
        streams.attend(stream.channel);
      }
    }
  }

  public void onLimit(LimitFrame frame) {
    SendStream stream = streams.find(frame.stream());
    if (stream != null) {
      stream.onLimit(frame.revision(), frame.limit());
    }
  }

  /** Returns the streams that wait for credit. A wait is timed from the first call. */
  public List<BlockedStream> creditWaits(long nowNs) {
    return streams.creditWaits(nowNs);
  }

  /** Runs the timers. The period at which we beat goes into the plans. */
  public void onTime(long nowNs, long beatNs) {
    ownPeriodNs = beatNs;
    polledNs = nowNs;
    repeats.onTime(nowNs);
    long periodNs = requestPeriodNs();
    long periodUs = periodNs == Time.NEVER ? 0 : periodNs / Time.MICROSECOND;
    askRequests.set(2 * periodUs + (ownBeatNs() == Time.NEVER ? 0 : 1));
    if (!path.admitsRedundancy(nowNs)) {
      repeats.dropCopies();
    }
  }

  public long deadlineNs() {
    boolean copyWaits = idleNs() > polledNs && repeats.hasCopy(polledNs);
    return Math.min(repeats.dueNs(), copyWaits ? idleNs() : Time.NEVER);
  }

  /** When SR_s repeats next toward a peer that is suspected, or never. */
  public long insistDueNs() {
    long periodNs = outbox.periodNs(SendStrategy.Clock.OWN_TIMER);
    if (periodNs == Time.NEVER || insistent() == null) {
      return Time.NEVER;
    }
    return lastDataNs + periodNs;
  }

  /** Writes a packet of SR_s's messages alone. */
  public void insist(long nowNs, PacketBuilder draft) {
    SendStream stream = insistent();
    List<SentRange> pieces = new ArrayList<>();
    if (stream != null) {
      stream.write(nowNs, draft, pieces);
      note(nowNs, draft, pieces);
    }
    lastDataNs = nowNs;
  }

  /** Copies use only the time in which the link has nothing else of ours to carry. */
  public boolean hasData() {
    return hasReadyStream() || (idleNs() <= polledNs && repeats.hasCopy(polledNs));
  }

  /** Whether it needs a packet even if no data may leave. */
  public boolean hasControl() {
    return hurryDue || askRequests.isDue() || streams.isCloseUrgent();
  }

  public void writeControl(PacketBuilder draft) {
    askRequests.write(draft);
    streams.writeCloses(draft);
    if (hurryDue) {
      hurryDue = false;
      answerIsLazy = false;
      draft.insistOnAnswer(AckDelay.HANDLED);
    }
  }

  public void writeData(long nowNs, PacketBuilder draft) {
    List<SentRange> pieces = new ArrayList<>(2);
    if (!hasReadyStream()) {
      repeats.writeCopy(nowNs, draft, pieces);
      return;
    }
    if (turns.element().lane().plan().tactic().hasCopies() && path.admitsRedundancy(nowNs)) {
      draft.out().reserve(COPY_HEADROOM);
    }
    boolean full = false;
    while (!full && hasReadyStream()) {
      SendStream stream = turns.remove();
      stream.write(nowNs, draft, pieces);
      turns.add(stream);
      full = stream.isReady();
    }
    if (full) {
      path.onFilled();
    }
    if (!pieces.isEmpty()) {
      note(nowNs, draft, pieces);
      addRedundancy(nowNs, draft, pieces);
    }
  }

  long epochMask() {
    return outbox.epochMask;
  }

  PeerContext context() {
    return outbox.context;
  }

  Tuner.Situation situation(long nowNs, PolicyGroup planning) {
    double otherLoad = 0;
    for (PolicyGroup lane : outbox.lanes) {
      otherLoad += lane.equals(planning) ? 0 : lane.tuner.load();
    }
    return new Tuner.Situation(
        path.datagramSize(),
        outbox.company.isLoop(),
        path.isFull(),
        path.scarcity(nowNs),
        otherLoad,
        ownPeriodNs);
  }

  boolean isAllAcked() {
    return path.largestAcked() >= lastNewPacket
        && turns.isEmpty()
        && outbox.lanes.stream().noneMatch(PolicyGroup::isHolding);
  }

  void attend(OutboundChannel channel) {
    streams.attend(channel);
  }

  void close(OutboundChannel channel) {
    streams.close(channel);
  }

  void enqueue(SendStream stream) {
    if (!stream.queued) {
      stream.queued = true;
      turns.add(stream);
    }
  }

  void hurry() {
    hurryDue |= answerIsLazy;
  }

  void stop() {
    streams.closeAll();
  }

  private boolean hasReadyStream() {
    while (!turns.isEmpty() && !turns.element().isReady()) {
      turns.remove().queued = false;
    }
    return !turns.isEmpty();
  }

  private long idleNs() {
    return context().link().rate().freeAtNs() - IDLE_SLACK_NS;
  }

  private @Nullable SendStream insistent() {
    for (SendStream stream : turns) {
      if (stream.lane().strategy.clock() == SendStrategy.Clock.OWN_TIMER && stream.isReady()) {
        return stream;
      }
    }
    return null;
  }

  /** Asks for the answer that the pieces' strategies want, and starts their timers. */
  private void note(long nowNs, PacketBuilder draft, List<SentRange> pieces) {
    boolean first = draft.purpose() == Purpose.FIRST_SEND;
    long spareNs = (outbox.outcomes.dueNs(Time.NEVER) - nowNs) / 4;
    int followed = AckDelay.within(Math.min(spareNs, path.ackSpacingNs()));
    for (SentRange piece : pieces) {
      PolicyGroup lane = piece.stream().lane();
      lane.onTransmitted(piece.stream());
      int answer = AckDelay.within(Math.min(spareNs, lane.strategy.ackDelayNs(lane.plan())));
      if (lane.strategy.resendsOnLoss()) {
        int wanted = first && !outbox.isImpatient() ? answer : AckDelay.HANDLED;
        // While more of a stream follows, a few acks in each round trip are enough.
        draft.insistOnAnswer(piece.stream().isReady() ? Math.max(wanted, followed) : wanted);
      } else {
        draft.askAnswer(outbox.isImpatient() ? AckDelay.HANDLED : answer);
      }
      if (lane.strategy.clock() == SendStrategy.Clock.OWN_TIMER) {
        repeats.repeatAt(nowNs + lane.plan().periodNs(), piece);
      }
    }
    if (first) {
      lastNewPacket = draft.number();
    }
    answerIsLazy = draft.answer() > AckDelay.HANDLED;
    lastDataNs = nowNs;
  }

  private void addRedundancy(long nowNs, PacketBuilder draft, List<SentRange> pieces) {
    boolean first = draft.purpose() == Purpose.FIRST_SEND;
    int copies = 1;
    int carried = 0;
    double spacingMs = 0;
    for (SentRange piece : pieces) {
      SendParameters tactic = piece.stream().lane().plan().tactic();
      copies = Math.max(copies, first ? tactic.copies() : tactic.resendCopies());
      carried = Math.max(carried, tactic.carried());
      spacingMs = Math.max(spacingMs, tactic.spacingMs());
    }
    if (copies > 1 || carried > 0) {
      path.onRedundancy(nowNs);
    }
    if (!path.admitsRedundancy(nowNs)) {
      return;
    }
    if (first) {
      repeats.carry(nowNs, draft, pieces, carried);
    }
    long spacingNs = Time.fromMs(spacingMs);
    long uselessNs = nowNs + copies * spacingNs + context().link().roundTrip().overdueNs();
    repeats.copy(
        nowNs, new Redundancy.Copy(pieces, draft.answer(), uselessNs), copies - 1, spacingNs);
  }
}
