package dev.tactus.protocol.sr.send;

import dev.tactus.protocol.api.Limits;
import dev.tactus.protocol.api.MessageBatch;
import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.wire.FrameType;
import dev.tactus.protocol.wire.MessageHeader;
import dev.tactus.protocol.wire.WireWriter;
import org.jspecify.annotations.Nullable;

/** Writes one frame for a stretch of a stream: whole messages, a fragment, or a skip. */
final class MessageWriter {
  /** A fragment smaller than this is not worth its header. */
  private static final int SMALLEST_FRAGMENT = 64;

  /** What a datagram's header, seal, ack and opening frames may take from a message's room. */
  private static final int HEADROOM = 96;

  private final SendStream stream;
  private final BatchQueue placed;
  private final WireWriter out;
  private final long nowNs;

  /** The bytes of the messages whose sizes have been written. */
  private int listedBytes;

  MessageWriter(SendStream stream, WireWriter out, long nowNs) {
    this.stream = stream;
    this.placed = stream.channel.placed;
    this.out = out;
    this.nowNs = nowNs;
  }

  /** Returns what it wrote, which covers {@code from}, or null if the packet has no room. */
  @Nullable SentRange write(long from, long to) {
    int at = placed.indexAtPosition(from);
    if (at == placed.size() || placed.get(at).start > from || placed.get(at).isSettled()) {
      return writeSkip(from, at);
    }
    PendingBatch posting = placed.get(at);
    int index = posting.countBefore(from);
    if (posting.nextOpen(index) != index) {
      return writeSkip(from, at);
    }
    long start = posting.position(index);
    long end = posting.position(index + 1);
    MessageHeader header = header(posting, index);
    int size = (int) (end - start) - Limits.BOOKKEEPING_BYTES;
    int overhead = 1 + WireWriter.sizeOf(stream.id) + header.size() + 2 + WireWriter.sizeOf(size);
    boolean whole = from == start && to >= end;
    if (whole && overhead + size <= out.room()) {
      return new SentRange(stream, from, writeMessages(header, at, index, to));
    }
    boolean fitsNextPacket =
        out.position() > HEADROOM && overhead + size < out.position() + out.room() - HEADROOM;
    if (whole && fitsNextPacket) {
      return null;
    }
    return writeFragment(header, posting, index, from, Math.min(to, end));
  }

  private MessageHeader header(PendingBatch posting, int index) {
    return new MessageHeader(
        posting.position(index),
        posting.firstSequence + index,
        stream.channel.floor(),
        index < posting.possiblySeen,
        posting.deadlineNs == Time.NEVER ? Time.NEVER : posting.deadlineNs - nowNs);
  }

  /** Writes the messages that follow each other and share a header, and returns where they end. */
  private long writeMessages(MessageHeader header, int firstAt, int firstIndex, long to) {
    out.u8(FrameType.MESSAGES).number(stream.id);
    header.write(out);
    int countAt = out.position();
    out.u16(0);
    int lastAt = firstAt;
    int reached = listSizes(placed.get(firstAt), firstIndex, to, header.possiblySeen());
    while (reached == placed.get(lastAt).count && continues(lastAt, header.possiblySeen())) {
      reached = listSizes(placed.get(++lastAt), 0, to, header.possiblySeen());
    }
    for (int at = firstAt; at <= lastAt; at++) {
      MessageBatch parcel = placed.get(at).parcel();
      int start = parcel.start(at == firstAt ? firstIndex : 0);
      int end = parcel.start(at == lastAt ? reached : parcel.count());
      out.bytes(parcel.bytes(), start, end - start);
    }
    PendingBatch last = placed.get(lastAt);
    out.u16At(countAt, (int) (last.firstSequence + reached - header.sequence()));
    return last.position(reached);
  }

  /** Whether the posting after this one can go on in the same frame. */
  private boolean continues(int at, boolean possiblySeen) {
    if (at + 1 == placed.size()) {
      return false;
    }
    PendingBatch posting = placed.get(at);
    PendingBatch next = placed.get(at + 1);
    return next.start == posting.end
        && (next.possiblySeen > 0) == possiblySeen
        && next.firstSequence == posting.firstSequence + posting.count
        && next.deadlineNs == posting.deadlineNs
        && next.nextOpen(0) == 0;
  }

  /** Writes the sizes of the messages that fit, and returns the index of the first left out. */
  private int listSizes(PendingBatch posting, int from, long to, boolean possiblySeen) {
    int stop = Math.min(posting.nextSettled(from), posting.countBefore(to));
    if (possiblySeen) {
      stop = Math.min(stop, posting.possiblySeen);
    }
    MessageBatch parcel = posting.parcel();
    int index = from;
    int first = parcel.start(from);
    int room = out.room() - listedBytes;
    for (int start = first; index < stop; index++) {
      int size = parcel.start(index + 1) - start;
      room -= WireWriter.sizeOf(size) + size;
      if (room < 0) {
        break;
      }
      out.number(size);
      start += size;
    }
    listedBytes += parcel.start(index) - first;
    posting.transmitted = Math.max(posting.transmitted, index);
    return index;
  }

  /** The first fragment of a message also stands for its bookkeeping. */
  private @Nullable SentRange writeFragment(
      MessageHeader header, PendingBatch posting, int index, long from, long to) {
    MessageBatch parcel = posting.parcel();
    int size = parcel.start(index + 1) - parcel.start(index);
    long payloadStart = header.position() + Limits.BOOKKEEPING_BYTES;
    int offset = (int) Math.max(0, from - payloadStart);
    int wanted = (int) Math.max(0, to - payloadStart) - offset;
    int overhead =
        1 + WireWriter.sizeOf(stream.id) + header.size() + 2 * WireWriter.sizeOf(size) + 2;
    int length = Math.min(wanted, out.room() - overhead);
    if (length < Math.min(wanted, SMALLEST_FRAGMENT)) {
      return null;
    }
    out.u8(FrameType.FRAGMENT).number(stream.id);
    header.write(out);
    out.number(size).number(offset).u16(length);
    out.bytes(parcel.bytes(), parcel.start(index) + offset, length);
    posting.transmitted = Math.max(posting.transmitted, index + 1);
    return new SentRange(stream, from, payloadStart + offset + length);
  }

  /** Tells the receiver not to wait for messages that have an outcome, up to the next open one. */
  private @Nullable SentRange writeSkip(long from, int firstAt) {
    if (out.room() < FrameType.SMALL_FRAME_BYTES) {
      return null;
    }
    long to = stream.placedEnd();
    for (int at = firstAt; at < placed.size(); at++) {
      PendingBatch posting = placed.get(at);
      int open = posting.isSettled() ? posting.count : posting.nextOpen(posting.countBefore(from));
      if (open < posting.count) {
        to = posting.position(open);
        break;
      }
    }
    long start = skipStart(from, firstAt);
    out.u8(FrameType.SKIP).number(stream.id).number(start).number(to - start);
    return new SentRange(stream, start, to);
  }

  /** A skip starts where the last open message ends, so that it covers whole messages. */
  private long skipStart(long from, int firstAt) {
    for (int at = Math.min(firstAt, placed.size() - 1); at >= 0; at--) {
      PendingBatch posting = placed.get(at);
      if (!posting.isSettled() && posting.start < from) {
        int open = posting.lastOpenBefore(posting.countBefore(from));
        if (open >= 0) {
          return posting.position(open + 1);
        }
      }
    }
    return 0;
  }
}
