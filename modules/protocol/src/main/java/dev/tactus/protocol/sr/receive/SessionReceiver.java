package dev.tactus.protocol.sr.receive;

import dev.tactus.protocol.api.Limits;
import dev.tactus.protocol.api.PackedPayloads;
import dev.tactus.protocol.api.Purpose;
import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.path.PacketBuilder;
import dev.tactus.protocol.sr.BlockedStream;
import dev.tactus.protocol.sr.strategy.RequestTimer;
import dev.tactus.protocol.wire.AckDelay;
import dev.tactus.protocol.wire.ClockFrame;
import dev.tactus.protocol.wire.FrameType;
import dev.tactus.protocol.wire.MalformedException;
import dev.tactus.protocol.wire.MessageHeader;
import dev.tactus.protocol.wire.OpenFlags;
import dev.tactus.protocol.wire.RangeSet;
import dev.tactus.protocol.wire.RetryFrame;
import dev.tactus.protocol.wire.WireReader;
import dev.tactus.protocol.wire.WithdrawFrame;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The receiving half of one session. It reads the peer's streams, and sends back confirmations:
 * each message's outcome, and flow-control credit.
 *
 * <p>A confirmation is normally piggybacked on the ack of its messages, and repeated with later
 * acks until it is acked in turn. If it is lost, so is that ack, and the sender retransmits. Only a
 * confirmation that is sent after its ack needs an ack of its own.
 */
public final class SessionReceiver {
  /** The bytes that confirmations may take from a packet that is sent for another reason. */
  private static final int PIGGYBACK_BYTES = 96;

  private static final long MIN_ACK_DELAY_NS = 10 * Time.MILLISECOND;

  private final PeerInbox inbox;
  private final RequestTimer requests = new RequestTimer();
  private final Map<Long, ReceiveStream> streams = new HashMap<>(2);
  private final Map<String, ReceiveStream> byChannel = new HashMap<>(2);

  /** The streams whose sender is to be told that it has no credit after all. */
  private final Set<ReceiveStream> toDefer = new LinkedHashSet<>(2);

  private final RangeSet closedIds = new RangeSet();
  private final Set<PendingConfirms> unsent = new LinkedHashSet<>(2);
  private final Set<PendingConfirms> unacked = new LinkedHashSet<>(2);
  private @Nullable RepairReceiver repair;

  /** When the present packet left, and how long before it the one that is being recovered did. */
  private @Nullable ClockFrame packetClock;

  private long recoveredAgeNs;
  private long closedCount;
  private long dueNs = Time.NEVER;
  private long confirmDelayNs;

  /** How many of the messages delivered the sender wants confirmed without delay. */
  private long awaitedConfirms;

  private boolean ackSentBeforeConfirm;
  private boolean needsOwnAck;
  private boolean draining;
  private boolean refusedPacket;
  private boolean gapInPacket;
  private long packetNumber;
  private boolean limitIgnored;
  private boolean senderRolledBack;
  private boolean progressed;
  private long progressNs;

  SessionReceiver(PeerInbox inbox) {
    this.inbox = inbox;
    ackSentBeforeConfirm = inbox.delivered() > inbox.finished();
  }

  public RequestTimer requests() {
    return requests;
  }

  /** Starts on a packet with this {@link AckDelay} code. */
  public void beginPacket(long number, int ackDelay) {
    packetClock = null;
    recoveredAgeNs = 0;
    packetNumber = number;
    refusedPacket = false;
    gapInPacket = false;
    if (repair != null) {
      repair.beginPacket();
    }
    if (ackDelay != AckDelay.NONE) {
      confirmDelayNs = AckDelay.delayNs(ackDelay);
    }
  }

  /**
   * Whether the packet used a stream for which there is no buffer space. It must not be acked then.
   */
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

  public boolean hasStreams() {
    return !streams.isEmpty();
  }

  /** Whether buffer space is reserved for a message that has not come in full. */
  public boolean awaitsMessages() {
    return streams.values().stream().anyMatch(ReceiveStream::awaitsMessages);
  }

  /** Returns the peer's streams that wait for credit. A wait is timed from the first call. */
  public List<BlockedStream> blockedStreams(long nowNs) {
    return streams.values().stream()
        .flatMap(stream -> Stream.ofNullable(stream.blocked(nowNs)))
        .toList();
  }

  /**
   * Returns for how long buffer space has been reserved for messages of which nothing more comes.
   */
  public long stalledForNs(long nowNs) {
    if (progressed || !awaitsMessages()) {
      progressed = false;
      progressNs = nowNs;
    }
    return nowNs - progressNs;
  }

  /** Returns how long the packet's ack may wait. */
  public long endPacket(int ackDelay) {
    if (ackDelay > AckDelay.AFTER_HANDLER) {
      return AckDelay.delayNs(ackDelay) / (gapInPacket ? 4 : 1);
    }
    awaitedConfirms = inbox.delivered() - inbox.finished();
    return awaitedConfirms > 0 ? AckDelay.delayNs(ackDelay) : 0;
  }

  /** Reads a frame if its type is one that the peer's sender writes, and returns whether it is. */
  public boolean readFrame(long nowNs, int type, WireReader in) throws MalformedException {
    switch (type) {
      case FrameType.MESSAGES, FrameType.FRAGMENT -> readMessages(nowNs, type, in, false);
      case FrameType.METADATA -> readMessagesWithMetadata(nowNs, in);
      case FrameType.OPEN -> open(nowNs, in.varint(), in);
      case FrameType.CLOSE -> close(in.varint());
      case FrameType.SKIP -> readSkip(usable(in.varint()), in);
      case FrameType.WANT -> readWant(usable(in.varint()), in);
      case FrameType.ASK_REQUESTS -> requests.onAsk(packetNumber, in.varint());
      case FrameType.RETRY -> onRetry(RetryFrame.read(in));
      case FrameType.CLOCK -> packetClock = ClockFrame.read(in);
      case FrameType.WITHDRAW -> onWithdraw(WithdrawFrame.read(in));
      default -> {
        return false;
      }
    }
    progressed |= type != FrameType.RETRY && type != FrameType.CLOCK;
    return true;
  }

  /** Reads a frame of coded repair. */
  public void readRepairFrame(long nowNs, int type, WireReader in) throws MalformedException {
    if (repair == null) {
      repair = new RepairReceiver(this, inbox);
    }
    repair.readFrame(nowNs, type, in);
  }

  /** Reads the frames that the packet has recovered, after its own. */
  public void readRecovered(long nowNs) throws MalformedException {
    if (repair != null) {
      repair.deliverRecovered(nowNs);
    }
  }

  /** Reports what was recovered. This precedes the ack, which shows those packets as lost. */
  public void writeRecovered(PacketBuilder packet) {
    if (repair != null) {
      repair.writeReports(packet.out());
    }
  }

  /** Frees a decoder that is no longer used. */
  public void onTime(long nowNs) {
    if (repair != null && repair.isIdle(nowNs)) {
      stopRepair();
    }
  }

  public long dueNs() {
    return dueNs;
  }

  /** From here on, confirmations are sent at once and require acks. */
  public void drain() {
    draining = true;
    needsOwnAck = true;
    if (!isDrained()) {
      dueNs = Time.LONG_AGO;
    }
  }

  public boolean hasUnackedConfirms() {
    return !unacked.isEmpty();
  }

  public boolean isDrained() {
    return unacked.stream().noneMatch(PendingConfirms::hasUnackedOutcomes);
  }

  public void write(long nowNs, PacketBuilder packet) {
    boolean due = nowNs >= dueNs;
    writeDeferrals(packet);
    int start = packet.out().position();
    boolean allFit = writeConfirms(packet, due);
    if (packet.out().position() > start) {
      packet.markPurpose(due ? Purpose.ACK : Purpose.OTHER);
      if (draining) {
        packet.requireAck(AckDelay.IMMEDIATE);
      } else if (needsOwnAck || !allFit) {
        long rttNs = inbox.context.link().rtt().smoothedNs();
        packet.requireAck(AckDelay.within(Math.max(MIN_ACK_DELAY_NS, rttNs)));
      }
    }
    if (unsent.isEmpty()) {
      dueNs = Time.NEVER;
      needsOwnAck = false;
    } else {
      dueNs = Math.min(dueNs, nowNs);
      needsOwnAck = true;
    }
    ackSentBeforeConfirm = inbox.delivered() > inbox.finished();
  }

  /** A packet leaves without our confirmations, so they will follow their ack. */
  public void onConfirmsOmitted() {
    needsOwnAck = true;
    ackSentBeforeConfirm = true;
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
    needsOwnAck |= ackSentBeforeConfirm;
    dueNs = Math.min(dueNs, awaitedConfirms > 0 || draining ? nowNs : nowNs + confirmDelayNs);
    awaitedConfirms = Math.max(0, awaitedConfirms - messages);
    if (unsent.isEmpty() && toDefer.isEmpty()) {
      dueNs = Time.NEVER;
    }
  }

  void onDuplicates() {
    needsOwnAck = true;
    if (!unsent.isEmpty()) {
      dueNs = Time.LONG_AGO;
    }
  }

  /**
   * A stream has an outcome or credit to send. Unless urgent, it waits for the next confirmation.
   */
  void onUnsent(PendingConfirms confirms, boolean urgent) {
    unsent.add(confirms);
    unacked.add(confirms);
    if (urgent) {
      dueNs = Time.LONG_AGO;
      needsOwnAck = true;
      inbox.wake.run();
    }
  }

  void onAcked(PendingConfirms confirms) {
    if (confirms.isAllAcked() && !unsent.contains(confirms)) {
      unacked.remove(confirms);
    }
  }

  void forget(PendingConfirms confirms) {
    unsent.remove(confirms);
    unacked.remove(confirms);
  }

  void stop() {
    streams.values().forEach(ReceiveStream::stop);
    stopRepair();
  }

  /** Reads the frames of a lost packet, and returns whether they all found room. */
  boolean readRecovered(long nowNs, long number, WireReader in) throws MalformedException {
    long present = packetNumber;
    boolean presentRefused = refusedPacket;
    packetNumber = number;
    refusedPacket = false;
    while (in.remaining() > 0) {
      int type = in.u8();
      if (type == FrameType.CLOCK) {
        ClockFrame sent = ClockFrame.read(in);
        recoveredAgeNs = packetClock == null ? 0 : packetClock.nanosAfter(sent);
      } else if (!readFrame(nowNs, type, in)) {
        in.skipUnknownFrame(type);
      }
    }
    recoveredAgeNs = 0;
    boolean accepted = !refusedPacket;
    packetNumber = present;
    refusedPacket = presentRefused;
    return accepted;
  }

  private void stopRepair() {
    if (repair != null) {
      repair.stop();
      repair = null;
    }
  }

  /** Repeats everything unacked if that is little, and otherwise sends only what is new. */
  private boolean writeConfirms(PacketBuilder packet, boolean due) {
    int stop = packet.out().position() + PIGGYBACK_BYTES;
    boolean allFit = true;
    for (Iterator<PendingConfirms> each = unacked.iterator(); allFit && each.hasNext(); ) {
      PendingConfirms confirms = each.next();
      allFit = confirms.writeUnacked(packet, stop);
      if (allFit) {
        unsent.remove(confirms);
        if (confirms.isAllAcked()) {
          each.remove();
        }
      }
    }
    for (Iterator<PendingConfirms> each = unsent.iterator(); due && each.hasNext(); ) {
      if (!each.next().writeUnsent(packet, Integer.MAX_VALUE)) {
        break;
      }
      each.remove();
    }
    return allFit;
  }

  /** A deferral that is lost is sent again, since the sender then retransmits what was refused. */
  private void writeDeferrals(PacketBuilder packet) {
    if (toDefer.isEmpty()) {
      return;
    }
    for (ReceiveStream stream : toDefer) {
      if (packet.out().remaining() >= FrameType.SMALL_FRAME_BYTES) {
        packet.out().u8(FrameType.CREDIT).varint(stream.id).varint(0);
      }
    }
    toDefer.clear();
  }

  /** Returns the stream, unless it is closed or has no buffer space. */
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

  /**
   * Returns whether the stream has buffer space up to this position, and else refuses the packet.
   */
  private boolean reserve(ReceiveStream stream, long end) {
    if (stream.reserveUpTo(end)) {
      return true;
    }
    refusedPacket = true;
    limitIgnored |= !stream.confirms.lowerCredit(packetNumber, end);
    return false;
  }

  private void readSkip(@Nullable ReceiveStream stream, WireReader in) throws MalformedException {
    long from = in.varint();
    long length = in.varint();
    if (stream != null && reserve(stream, from)) {
      stream.onSkip(from, length);
    }
  }

  private void readWant(@Nullable ReceiveStream stream, WireReader in) throws MalformedException {
    long window = in.varint();
    long blockedStart = in.varint();
    long blockedLength = in.varint();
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

  private void onWithdraw(WithdrawFrame frame) {
    ReceiveStream stream = streams.get(frame.stream());
    if (stream != null) {
      stream.channel.onWithdrawn(frame.sequence());
    }
  }

  private void readMessagesWithMetadata(long nowNs, WireReader in) throws MalformedException {
    in.extension();
    int type = in.u8();
    if (type != FrameType.MESSAGES && type != FrameType.FRAGMENT) {
      throw new MalformedException("a METADATA frame before no message");
    }
    readMessages(nowNs, type, in, true);
  }

  private void readMessages(long nowNs, int type, WireReader in, boolean hasMetadata)
      throws MalformedException {
    inbox.context.closedLoop().onMessageFromPeer(nowNs);
    ReceiveStream stream = usable(in.varint());
    MessageHeader header = MessageHeader.read(in, hasMetadata).after(recoveredAgeNs);
    if (stream != null && stream.isBehindFloor(header)) {
      senderRolledBack = true;
      refusedPacket = true;
      in.skip(in.remaining());
      return;
    }
    if (type == FrameType.MESSAGES) {
      PackedPayloads messages = in.payloads(inbox.limits.messageBytes());
      long end = header.position() + messages.weight(0, messages.count());
      if (stream != null && reserve(stream, end)) {
        stream.onMessages(nowNs, header, messages);
      }
    } else {
      Reassembler.Fragment fragment = Reassembler.Fragment.read(in, inbox.limits.messageBytes());
      long end = header.position() + Limits.weight(fragment.size(), 1);
      if (stream != null && reserve(stream, end)) {
        stream.onFragment(nowNs, header, fragment);
      }
    }
    gapInPacket = stream != null && stream.hasHole();
  }

  private void open(long nowNs, long id, WireReader in) throws MalformedException {
    long epoch = in.u64();
    OpenFlags flags = OpenFlags.of(in.u8());
    InboundChannel.Key key = new InboundChannel.Key(epoch, flags.kind().internalName(in.name()));
    if (streams.containsKey(id) || closedIds.contains(id)) {
      return;
    }
    requireSlot(id);
    ReceiveStream existing = byChannel.get(key.channel());
    if (existing != null) {
      // A channel has one stream at a time, so the older one is closed, and its frame is late.
      close(Math.min(id, existing.id));
    }
    if (closedIds.contains(id)) {
      return;
    }
    if (streams.size() >= PeerInbox.OWN_CHANNELS && !inbox.buffer.hasStreamFree()) {
      refusedPacket = true;
      return;
    }
    InboundChannel channel = inbox.open(key);
    channel.ordered = flags.ordered();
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
      byChannel.remove(stream.channel.key.channel());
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
