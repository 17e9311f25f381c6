package dev.tactus.protocol.sr.send;

import dev.tactus.protocol.api.Limits;
import dev.tactus.protocol.api.MessageBatch;
import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.path.PacketBuilder;
import dev.tactus.protocol.wire.FrameType;
import dev.tactus.protocol.wire.MessageHeader;
import dev.tactus.protocol.wire.WireWriter;
import org.jspecify.annotations.Nullable;

/** Writes one frame for a range of a stream: whole messages, a fragment, or a skip. */
final class MessageWriter {
  /** A fragment smaller than this is not worth its header. */
  private static final int MIN_FRAGMENT_BYTES = 64;

  /** What a packet's header, tag, ack and OPEN frames usually take before its messages. */
  private static final int HEADROOM = 96;

  private static final int METADATA_FRAME_BYTES = 2;

  private final SendStream stream;
  private final BatchQueue placed;
  private final WireWriter out;
  private final long nowNs;

  /**
   * Only then may a message be left to the next packet. Otherwise the control frames that crowd it
   * out here could do so in every packet.
   */
  private final boolean followsMessages;

  /** The bytes of the messages whose sizes have been written. */
  private int listedBytes;

  MessageWriter(SendStream stream, PacketBuilder packet, long nowNs) {
    this.stream = stream;
    this.placed = stream.channel.placed;
    out = packet.out();
    followsMessages = packet.hasData();
    this.nowNs = nowNs;
  }

  /** Returns what it wrote, which covers {@code from}, or null if the packet has no room. */
  @Nullable SentRange write(long from, long to) {
    int at = placed.indexAtPosition(from);
    if (at == placed.size() || placed.get(at).start > from || placed.get(at).isSettled()) {
      return writeSkip(from, at);
    }
    PendingBatch batch = placed.get(at);
    int index = batch.countBefore(from);
    if (batch.nextUnsettled(index) != index) {
      return writeSkip(from, at);
    }
    long start = batch.position(index);
    long end = batch.position(index + 1);
    MessageHeader header = header(batch, index);
    int size = (int) (end - start) - Limits.BOOKKEEPING_BYTES;
    int overhead = startBytes(header) + 2 + WireWriter.sizeOf(size);
    boolean whole = from == start && to >= end;
    if (whole && overhead + size <= out.remaining()) {
      return new SentRange(stream, from, writeMessages(header, at, index, to));
    }
    boolean fitsNextPacket = overhead + size < out.position() + out.remaining() - HEADROOM;
    if (whole && followsMessages && fitsNextPacket) {
      return null;
    }
    return writeFragment(header, batch, index, from, Math.min(to, end));
  }

  private MessageHeader header(PendingBatch batch, int index) {
    return new MessageHeader(
        batch.position(index),
        batch.firstSequence + index,
        stream.channel.floor(),
        index < batch.possiblySeen,
        batch.deadlineNs == Time.NEVER ? Time.NEVER : batch.deadlineNs - nowNs,
        batch.messages().hasMetadata());
  }

  private int startBytes(MessageHeader header) {
    return (header.hasMetadata() ? METADATA_FRAME_BYTES : 0)
        + 1
        + WireWriter.sizeOf(stream.id)
        + header.size();
  }

  private void writeStart(int type, MessageHeader header) {
    if (header.hasMetadata()) {
      out.u8(FrameType.METADATA).varint(0);
    }
    out.u8(type).varint(stream.id);
    header.write(out);
  }

  /** Writes the messages that follow each other and share a header, and returns where they end. */
  private long writeMessages(MessageHeader header, int firstAt, int firstIndex, long to) {
    writeStart(FrameType.MESSAGES, header);
    int countAt = out.position();
    out.u16(0);
    int lastAt = firstAt;
    int reached = listSizes(placed.get(firstAt), firstIndex, to, header.possiblySeen());
    while (reached == placed.get(lastAt).count && continues(lastAt, header)) {
      reached = listSizes(placed.get(++lastAt), 0, to, header.possiblySeen());
    }
    for (int at = firstAt; at <= lastAt; at++) {
      MessageBatch messages = placed.get(at).messages();
      int start = messages.start(at == firstAt ? firstIndex : 0);
      int end = messages.start(at == lastAt ? reached : messages.count());
      out.bytes(messages.bytes(), start, end - start);
    }
    PendingBatch last = placed.get(lastAt);
    out.u16At(countAt, (int) (last.firstSequence + reached - header.sequence()));
    return last.position(reached);
  }

  /** Whether the batch after this one can go on in the same frame. */
  private boolean continues(int at, MessageHeader header) {
    if (at + 1 == placed.size()) {
      return false;
    }
    PendingBatch batch = placed.get(at);
    PendingBatch next = placed.get(at + 1);
    return next.start == batch.end
        && (next.possiblySeen > 0) == header.possiblySeen()
        && next.firstSequence == batch.firstSequence + batch.count
        && next.deadlineNs == batch.deadlineNs
        && next.nextUnsettled(0) == 0
        && next.messages().hasMetadata() == header.hasMetadata();
  }

  /** Writes the sizes of the messages that fit, and returns the index of the first left out. */
  private int listSizes(PendingBatch batch, int from, long to, boolean possiblySeen) {
    int stop = Math.min(batch.nextSettled(from), batch.countBefore(to));
    if (possiblySeen) {
      stop = Math.min(stop, batch.possiblySeen);
    }
    MessageBatch messages = batch.messages();
    int index = from;
    int first = messages.start(from);
    int room = out.remaining() - listedBytes;
    for (int start = first; index < stop; index++) {
      int size = messages.start(index + 1) - start;
      room -= WireWriter.sizeOf(size) + size;
      if (room < 0) {
        break;
      }
      out.varint(size);
      start += size;
    }
    listedBytes += messages.start(index) - first;
    batch.transmitted = Math.max(batch.transmitted, index);
    return index;
  }

  /** The first fragment of a message also stands for its bookkeeping. */
  private @Nullable SentRange writeFragment(
      MessageHeader header, PendingBatch batch, int index, long from, long to) {
    MessageBatch messages = batch.messages();
    int size = messages.start(index + 1) - messages.start(index);
    long payloadStart = header.position() + Limits.BOOKKEEPING_BYTES;
    int offset = (int) Math.max(0, from - payloadStart);
    int wanted = (int) Math.max(0, to - payloadStart) - offset;
    int overhead = startBytes(header) + 2 * WireWriter.sizeOf(size) + 2;
    int length = Math.min(wanted, out.remaining() - overhead);
    if (length < Math.min(wanted, MIN_FRAGMENT_BYTES)) {
      return null;
    }
    writeStart(FrameType.FRAGMENT, header);
    out.varint(size).varint(offset).u16(length);
    out.bytes(messages.bytes(), messages.start(index) + offset, length);
    batch.transmitted = Math.max(batch.transmitted, index + 1);
    return new SentRange(stream, from, payloadStart + offset + length);
  }

  /**
   * Tells the receiver not to wait for messages that have an outcome, up to the next without one.
   */
  private @Nullable SentRange writeSkip(long from, int firstAt) {
    if (out.remaining() < FrameType.SMALL_FRAME_BYTES) {
      return null;
    }
    long to = stream.placedEnd();
    for (int at = firstAt; at < placed.size(); at++) {
      PendingBatch batch = placed.get(at);
      int open = batch.isSettled() ? batch.count : batch.nextUnsettled(batch.countBefore(from));
      if (open < batch.count) {
        to = batch.position(open);
        break;
      }
    }
    long start = skipStart(from, firstAt);
    out.u8(FrameType.SKIP).varint(stream.id).varint(start).varint(to - start);
    return new SentRange(stream, start, to);
  }

  /** A skip starts where the last unsettled message ends, so that it covers whole messages. */
  private long skipStart(long from, int firstAt) {
    for (int at = Math.min(firstAt, placed.size() - 1); at >= 0; at--) {
      PendingBatch batch = placed.get(at);
      if (!batch.isSettled() && batch.start < from) {
        int open = batch.lastUnsettledBefore(batch.countBefore(from));
        if (open >= 0) {
          return batch.position(open + 1);
        }
      }
    }
    return 0;
  }
}
