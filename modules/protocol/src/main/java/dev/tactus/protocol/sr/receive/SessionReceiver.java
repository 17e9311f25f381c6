package dev.tactus.protocol.sr.receive;

import dev.tactus.protocol.api.Limits;
import dev.tactus.protocol.api.PackedPayloads;
import dev.tactus.protocol.api.Purpose;
import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.path.PacketBuilder;
import dev.tactus.protocol.sr.BlockedStream;
import dev.tactus.protocol.sr.strategy.RequestTimer;
import dev.tactus.protocol.wire.AckDelay;
import dev.tactus.protocol.wire.FrameType;
import dev.tactus.protocol.wire.MalformedException;
import dev.tactus.protocol.wire.MessageHeader;
import dev.tactus.protocol.wire.RangeSet;
import dev.tactus.protocol.wire.RetryFrame;
import dev.tactus.protocol.wire.WireReader;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The receiving half of one session: it reads the peer's streams, and answers with outcomes and
 * credit.
 *
 * <p>An answer normally rides with the ack of its messages, and is repeated with later acks until
 * it is acked in turn. If it is lost, so is that ack, and the sender asks again. Only an answer
 * that travels after its ack has to insist on an ack of its own.
 */
public final class SessionReceiver {
  /** The bytes that answers may take from a packet that leaves for another reason. */
  private static final int RIDE_ALONG_BYTES = 96;

  private static final long LEAST_PATIENCE_NS = 10 * Time.MILLISECOND;

  private final PeerInbox inbox;
  private final RequestTimer requests = new RequestTimer();
  private final Map<Long, ReceiveStream> streams = new HashMap<>();
  private final Map<String, ReceiveStream> byChannel = new HashMap<>();

  /** The streams whose sender is to be told that it has no credit after all. */
  private final Set<ReceiveStream> toDefer = new LinkedHashSet<>();

  private final RangeSet closedIds = new RangeSet();
  private final Set<PendingConfirms> news = new LinkedHashSet<>();
  private final Set<PendingConfirms> unacked = new LinkedHashSet<>();
  private long closedCount;
  private long dueNs = Time.NEVER;
  private long answerDelayNs;

  /** How many of the messages handed over the sender wants confirmed without delay. */
  private long awaited;

  private boolean ackedAhead;
  private boolean mustInsist;
  private boolean draining;
  private boolean refusedPacket;
  private boolean holeInPacket;
  private long packetNumber;
  private boolean limitIgnored;
  private boolean senderRolledBack;
  private boolean progressed;
  private long progressNs;

  SessionReceiver(PeerInbox inbox) {
    this.inbox = inbox;
    ackedAhead = inbox.handedOver() > inbox.finished();
  }

  public RequestTimer requests() {
    return requests;
  }

  /** Starts on a packet that wants its answer as the code says. */
  public void beginPacket(long number, int answer) {
    packetNumber = number;
    refusedPacket = false;
    holeInPacket = false;
    if (answer != AckDelay.NONE) {
      answerDelayNs = AckDelay.delayNs(answer);
    }
  }

  /** Whether the packet used a stream for which there is no room. It must not be acked then. */
  public boolean refusedPacket() {
    return refusedPacket;
  }

  /**
   * Whether the peer goes on using credit that it was told is gone, as release 0.1.0 does. Only the
   * end of the session takes that back.
   */
  public boolean isLimitIgnored() {
    return limitIgnored;
  }

  /** Whether the peer has shown that it is back in an earlier state. */
  public boolean isSenderRolledBack() {
    return senderRolledBack;
  }

  /** Whether room is booked for a message that has not come in full. */
  public boolean awaitsMessages() {
    return streams.values().stream().anyMatch(ReceiveStream::awaitsMessages);
  }

  /** Returns the peer's streams that wait for credit. A wait is timed from the first call. */
  public List<BlockedStream> creditWaits(long nowNs) {
    return streams.values().stream()
        .flatMap(stream -> Stream.ofNullable(stream.creditWait(nowNs)))
        .toList();
  }

  /** Returns for how long room has been booked for messages of which nothing more comes. */
  public long stalledForNs(long nowNs) {
    if (progressed || !awaitsMessages()) {
      progressed = false;
      progressNs = nowNs;
    }
    return nowNs - progressNs;
  }

  /** Returns how long the packet's ack may wait. */
  public long endPacket(int answer) {
    if (answer > AckDelay.HANDLED) {
      return AckDelay.delayNs(answer) / (holeInPacket ? 4 : 1);
    }
    awaited = inbox.handedOver() - inbox.finished();
    return awaited > 0 ? AckDelay.delayNs(answer) : 0;
  }

  /** Reads a frame if its type is one that the peer's sender writes, and returns whether it is. */
  public boolean readFrame(long nowNs, int type, WireReader in) throws MalformedException {
    switch (type) {
      case FrameType.MESSAGES, FrameType.FRAGMENT -> readMessages(nowNs, type, in);
      case FrameType.OPEN -> open(nowNs, in.number(), in);
      case FrameType.CLOSE -> close(in.number());
      case FrameType.SKIP -> readSkip(usable(in.number()), in);
      case FrameType.WANT -> readWant(usable(in.number()), in);
      case FrameType.ASK_REQUESTS -> requests.onAsk(packetNumber, in.number());
      case FrameType.RETRY -> onRetry(RetryFrame.read(in));
      default -> {
        return false;
      }
    }
    progressed |= type != FrameType.RETRY;
    return true;
  }

  public long dueNs() {
    return dueNs;
  }

  /** From here on, answers leave at once and insist on their acks. */
  public void drain() {
    draining = true;
    mustInsist = true;
    if (!isDrained()) {
      dueNs = Time.LONG_AGO;
    }
  }

  public boolean hasUnackedAnswers() {
    return !unacked.isEmpty();
  }

  public boolean isDrained() {
    return unacked.stream().noneMatch(PendingConfirms::hasUnackedOutcomes);
  }

  public void write(long nowNs, PacketBuilder draft) {
    boolean due = nowNs >= dueNs;
    writeDeferrals(draft);
    int start = draft.out().position();
    boolean allFit = writeStatuses(draft, due);
    if (draft.out().position() > start) {
      draft.serve(due ? Purpose.ACK : Purpose.OTHER);
      if (draining) {
        draft.insistOnAnswer(AckDelay.NOW);
      } else if (mustInsist || !allFit) {
        long patienceNs = inbox.context.link().roundTrip().smoothedNs();
        draft.insistOnAnswer(AckDelay.within(Math.max(LEAST_PATIENCE_NS, patienceNs)));
      }
    }
    if (news.isEmpty()) {
      dueNs = Time.NEVER;
      mustInsist = false;
    } else {
      dueNs = Math.min(dueNs, nowNs);
      mustInsist = true;
    }
    ackedAhead = inbox.handedOver() > inbox.finished();
  }

  /** A packet leaves without our answers, so they will travel after their ack. */
  public void onLeftOut() {
    mustInsist = true;
    ackedAhead = true;
  }

  /** The number of the packet that is being read. */
  long packetNumber() {
    return packetNumber;
  }

  /** The sender has moved on, or has just been enabled to. */
  void onProgress() {
    progressed = true;
  }

  void onFinished(long nowNs, int messages) {
    mustInsist |= ackedAhead;
    dueNs = Math.min(dueNs, awaited > 0 || draining ? nowNs : nowNs + answerDelayNs);
    awaited = Math.max(0, awaited - messages);
    if (news.isEmpty() && toDefer.isEmpty()) {
      dueNs = Time.NEVER;
    }
  }

  void onSeenBefore() {
    mustInsist = true;
    if (!news.isEmpty()) {
      dueNs = Time.LONG_AGO;
    }
  }

  /** A stream has something to tell. If it is not urgent, it waits for the next answer. */
  void onNews(PendingConfirms status, boolean urgent) {
    news.add(status);
    unacked.add(status);
    if (urgent) {
      dueNs = Time.LONG_AGO;
      mustInsist = true;
      inbox.wake.run();
    }
  }

  void onAcked(PendingConfirms status) {
    if (status.isAllAcked() && !news.contains(status)) {
      unacked.remove(status);
    }
  }

  void forget(PendingConfirms status) {
    news.remove(status);
    unacked.remove(status);
  }

  void stop() {
    streams.values().forEach(ReceiveStream::stop);
  }

  /** Repeats everything unacked if that is little, and else sends the news alone. */
  private boolean writeStatuses(PacketBuilder draft, boolean due) {
    int stop = draft.out().position() + RIDE_ALONG_BYTES;
    boolean allFit = true;
    for (Iterator<PendingConfirms> each = unacked.iterator(); allFit && each.hasNext(); ) {
      PendingConfirms status = each.next();
      allFit = status.writeReminders(draft, stop);
      if (allFit) {
        news.remove(status);
        if (status.isAllAcked()) {
          each.remove();
        }
      }
    }
    for (Iterator<PendingConfirms> each = news.iterator(); due && each.hasNext(); ) {
      if (!each.next().writeNews(draft, Integer.MAX_VALUE)) {
        break;
      }
      each.remove();
    }
    return allFit;
  }

  /** A deferral that is lost is said again, since the sender then repeats what was refused. */
  private void writeDeferrals(PacketBuilder draft) {
    if (toDefer.isEmpty()) {
      return;
    }
    for (ReceiveStream stream : toDefer) {
      if (draft.out().room() >= FrameType.SMALL_FRAME_BYTES) {
        draft.out().u8(FrameType.CREDIT).number(stream.id).number(0);
      }
    }
    toDefer.clear();
  }

  /** Returns the stream, unless it is closed or has no room. */
  private @Nullable ReceiveStream usable(long id) {
    ReceiveStream stream = streams.get(id);
    if (stream == null || stream.isAdmitted()) {
      return stream;
    }
    refusedPacket = true;
    toDefer.add(stream);
    dueNs = Time.LONG_AGO;
    return null;
  }

  /** Returns whether the stream has room up to this position, and else refuses the packet. */
  private boolean hasRoom(ReceiveStream stream, long end) {
    if (stream.makeRoom(end)) {
      return true;
    }
    refusedPacket = true;
    limitIgnored |= !stream.status.lowerCredit(packetNumber, end);
    return false;
  }

  private void readSkip(@Nullable ReceiveStream stream, WireReader in) throws MalformedException {
    long from = in.number();
    long length = in.number();
    if (stream != null && hasRoom(stream, from)) {
      stream.onSkip(from, length);
    }
  }

  private void readWant(@Nullable ReceiveStream stream, WireReader in) throws MalformedException {
    long window = in.number();
    long blockedStart = in.number();
    long blockedLength = in.number();
    if (stream != null) {
      stream.onWant(packetNumber, window, blockedStart, blockedLength);
    }
  }

  private void onRetry(RetryFrame frame) {
    ReceiveStream stream = streams.get(frame.stream());
    if (stream != null) {
      stream.channel.retryPolicy = frame.policy();
    }
  }

  private void readMessages(long nowNs, int type, WireReader in) throws MalformedException {
    inbox.context.closedLoop().onMessageFromPeer(nowNs);
    ReceiveStream stream = usable(in.number());
    MessageHeader header = MessageHeader.read(in);
    if (stream != null && stream.isBehindFloor(header)) {
      senderRolledBack = true;
      refusedPacket = true;
      in.skip(in.remaining());
      return;
    }
    if (type == FrameType.MESSAGES) {
      PackedPayloads messages = in.payloads(inbox.limits.messageBytes());
      long end = header.position() + messages.weight(0, messages.count());
      if (stream != null && hasRoom(stream, end)) {
        stream.onMessages(nowNs, header, messages);
      }
    } else {
      Reassembler.Fragment fragment = Reassembler.Fragment.read(in, inbox.limits.messageBytes());
      long end = header.position() + Limits.weight(fragment.size(), 1);
      if (stream != null && hasRoom(stream, end)) {
        stream.onFragment(nowNs, header, fragment);
      }
    }
    holeInPacket = stream != null && stream.hasHole();
  }

  private void open(long nowNs, long id, WireReader in) throws MalformedException {
    long epoch = in.u64();
    boolean ordered = (in.u8() & 1) == 0;
    InboundChannel.Key key = new InboundChannel.Key(epoch, in.name());
    if (streams.containsKey(id) || closedIds.contains(id)) {
      return;
    }
    requireSlot(id);
    ReceiveStream rival = byChannel.get(key.channel());
    if (rival != null) {
      // A channel has one stream at a time, so the older one is closed, and its frame is late.
      close(Math.min(id, rival.id));
    }
    if (closedIds.contains(id)) {
      return;
    }
    if (streams.size() >= PeerInbox.OWN_CHANNELS && !inbox.room.hasStreamFree()) {
      refusedPacket = true;
      return;
    }
    InboundChannel channel = inbox.open(key);
    channel.ordered = ordered;
    ReceiveStream stream = new ReceiveStream(nowNs, this, id, channel);
    channel.stream = stream;
    streams.put(id, stream);
    byChannel.put(key.channel(), stream);
  }

  /** The sender has an outcome for all of the stream's messages, so none will come again. */
  private void close(long id) throws MalformedException {
    if (closedIds.contains(id)) {
      return;
    }
    requireSlot(id);
    closedIds.add(id, id + 1);
    closedCount++;
    ReceiveStream stream = streams.remove(id);
    if (stream != null) {
      byChannel.remove(stream.channel.channel());
      toDefer.remove(stream);
      stream.stop();
      inbox.forget(stream.channel);
    }
  }

  private void requireSlot(long id) throws MalformedException {
    if (id >= closedCount + inbox.limits.channels()) {
      throw new MalformedException("more than " + inbox.limits.channels() + " channels");
    }
  }
}
