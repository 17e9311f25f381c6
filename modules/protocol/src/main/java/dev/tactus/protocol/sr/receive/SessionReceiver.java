package dev.tactus.protocol.sr.receive;

import dev.tactus.protocol.api.Limits;
import dev.tactus.protocol.api.PackedPayloads;
import dev.tactus.protocol.path.PacketBuilder;
import dev.tactus.protocol.sr.BlockedStream;
import dev.tactus.protocol.sr.strategy.RequestTimer;
import dev.tactus.protocol.wire.AckDelay;
import dev.tactus.protocol.wire.FrameType;
import dev.tactus.protocol.wire.MalformedException;
import dev.tactus.protocol.wire.MessageHeader;
import dev.tactus.protocol.wire.OpenFlags;
import dev.tactus.protocol.wire.OrderFrame;
import dev.tactus.protocol.wire.RangeSet;
import dev.tactus.protocol.wire.RetryFrame;
import dev.tactus.protocol.wire.WireReader;
import dev.tactus.protocol.wire.WithdrawFrame;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The receiving half of one session. It keeps the peer's streams, and hands each its frames. */
public final class SessionReceiver {
  public final ConfirmScheduler confirms;

  private final PeerInbox inbox;
  private final RequestTimer requests = new RequestTimer();
  private final Map<Long, ReceiveStream> streams = new HashMap<>(2);
  private final Map<String, ReceiveStream> byChannel = new HashMap<>(2);
  private final RangeSet closedIds = new RangeSet();

  /** By path id. A path has one only while the peer sends repair over it. */
  private Map<Integer, RepairReceiver> repairs = Map.of();

  /** That of the present packet's path. */
  private @Nullable RepairReceiver repair;

  private int pathId;
  private long order;
  private long closedCount;
  private boolean refusedPacket;
  private boolean gapInPacket;
  private long packetNumber;
  private boolean limitIgnored;
  private boolean senderRolledBack;
  private boolean progressed;
  private long progressNs;

  SessionReceiver(PeerInbox inbox) {
    this.inbox = inbox;
    confirms = new ConfirmScheduler(inbox);
  }

  public RequestTimer requests() {
    return requests;
  }

  /** Starts on a packet of this path, with this {@link AckDelay} code. */
  public void beginPacket(int path, long number, int ackDelay) {
    pathId = path;
    repair = repairs.get(path);
    packetNumber = number;
    order = number;
    refusedPacket = false;
    gapInPacket = false;
    if (repair != null) {
      repair.beginPacket();
    }
    confirms.onPacket(ackDelay);
  }

  /** The present packet's place among those of all paths, for a frame of which the latest holds. */
  public long order() {
    return order;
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
    return confirms.ackDelayNs(ackDelay, gapInPacket);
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
      case FrameType.ASK_REQUESTS -> requests.onAsk(order, in.varint());
      case FrameType.RETRY -> onRetry(RetryFrame.read(in));
      case FrameType.ORDER -> order = OrderFrame.read(in).order();
      case FrameType.WITHDRAW -> onWithdraw(WithdrawFrame.read(in));
      default -> {
        return false;
      }
    }
    progressed |= type != FrameType.RETRY && type != FrameType.ORDER;
    return true;
  }

  /** Reads a frame of coded repair. */
  public void readRepairFrame(long nowNs, int type, WireReader in) throws MalformedException {
    if (repair == null) {
      repair = new RepairReceiver(this, inbox);
      repairs = new HashMap<>(repairs);
      repairs.put(pathId, repair);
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
  public void writeRecovered(int path, PacketBuilder packet) {
    RepairReceiver ofPath = repairs.get(path);
    if (ofPath != null) {
      ofPath.writeReports(packet.out());
    }
  }

  /** Frees a decoder that is no longer used. */
  public void onTime(long nowNs) {
    if (!repairs.isEmpty()) {
      stopRepairs(each -> each.isIdle(nowNs));
    }
  }

  /** The number of the packet that is being read. */
  long packetNumber() {
    return packetNumber;
  }

  /** The sender has moved on, or has just been enabled to. */
  void onProgress() {
    progressed = true;
  }

  void stop() {
    streams.values().forEach(ReceiveStream::stop);
    if (!repairs.isEmpty()) {
      stopRepairs(each -> true);
    }
  }

  /** Starts on the frames of a lost packet, which the present one has recovered. */
  void beginRecovered(long number) {
    order = number;
  }

  /** Reads a frame of a lost packet, within the present one, and returns whether it found room. */
  boolean readRecoveredFrame(long nowNs, long number, int type, WireReader in)
      throws MalformedException {
    long present = packetNumber;
    boolean presentRefused = refusedPacket;
    packetNumber = number;
    refusedPacket = false;
    if (!readFrame(nowNs, type, in)) {
      in.skipUnknownFrame(type);
    }
    boolean accepted = !refusedPacket;
    packetNumber = present;
    refusedPacket = presentRefused;
    return accepted;
  }

  private void stopRepairs(Predicate<RepairReceiver> which) {
    for (Iterator<RepairReceiver> each = repairs.values().iterator(); each.hasNext(); ) {
      RepairReceiver next = each.next();
      if (which.test(next)) {
        next.stop();
        each.remove();
        repair = null;
      }
    }
  }

  /** Returns the stream, unless it is closed or has no buffer space. */
  private @Nullable ReceiveStream usable(long id) {
    ReceiveStream stream = streams.get(id);
    if (stream == null || stream.isAdmitted()) {
      return stream;
    }
    refusedPacket = true;
    confirms.defer(stream);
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
      stream.onWant(order, window, blockedStart, blockedLength);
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
    MessageHeader header =
        MessageHeader.read(in, hasMetadata).after(repair == null ? 0 : repair.recoveredAgeNs());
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
      confirms.onClosed(stream);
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
