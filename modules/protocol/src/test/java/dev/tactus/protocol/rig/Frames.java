package dev.tactus.protocol.rig;

import dev.tactus.protocol.fec.RepairSymbol;
import dev.tactus.protocol.fec.SourceSymbol;
import dev.tactus.protocol.wire.FrameType;
import dev.tactus.protocol.wire.LinkFrame;
import dev.tactus.protocol.wire.RepairFrame;
import dev.tactus.protocol.wire.SourceFrame;
import dev.tactus.protocol.wire.WireWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.LongStream;

/** Writes frames field by field, true or not, as docs/wire.md lays them out. */
public final class Frames {
  private final WireWriter out = new WireWriter(2048);

  /** Adds a frame whose fields are all numbers. */
  public Frames add(int type, long... numbers) {
    out.u8(type);
    for (long number : numbers) {
      out.varint(number);
    }
    return this;
  }

  public Frames token(int type, long token) {
    out.u8(type).u64(token);
    return this;
  }

  public Frames ack(long from, long through) {
    return add(FrameType.ACK, through, 0, 0, through - from);
  }

  public Frames open(long stream, long epoch, boolean ordered, String channel) {
    out.u8(FrameType.OPEN).varint(stream).u64(epoch).u8(ordered ? 0 : 1).text(channel);
    return this;
  }

  public Frames open(long stream) {
    return open(stream, 1, true, "c" + stream);
  }

  /** Adds one message of zeros, with the floor at 0. */
  public Frames message(long stream, long position, long sequence, int size) {
    add(FrameType.MESSAGES, stream, position, sequence, sequence << 2);
    out.u16(1).varint(size).bytes(new byte[size]);
    return this;
  }

  /** Adds a stream's first message, which is said to begin with metadata. */
  public Frames withMetadata(long stream, byte[] message) {
    add(FrameType.METADATA, 0).add(FrameType.MESSAGES, stream, 0, 0, 0);
    out.u16(1).varint(message.length).bytes(message);
    return this;
  }

  public Frames fragment(long stream, long position, long size, long offset, int length) {
    add(FrameType.FRAGMENT, stream, position, 0, 0, size, offset);
    out.u16(length).bytes(new byte[length]);
    return this;
  }

  public Frames link(LinkFrame link) {
    WireWriter frame = new WireWriter(LinkFrame.MAX_BYTES);
    link.write(frame);
    return raw(frame.toArray());
  }

  public Frames raw(byte[] bytes) {
    out.bytes(bytes);
    return this;
  }

  /** Marks all the frames so far as a source symbol. */
  public Frames source(int reach) {
    new SourceFrame(out.position(), reach).write(out);
    return this;
  }

  /** Adds, for the packet of this number, a repair of the packets from {@code first} on. */
  public Frames repair(long number, long first, Frames... sources) {
    long[] ids = LongStream.range(first, first + sources.length).toArray();
    List<SourceSymbol> window = new ArrayList<>();
    for (Frames source : sources) {
      byte[] bytes = source.bytes();
      window.add(SourceSymbol.of(ids[window.size()], bytes, 0, bytes.length));
    }
    int key = (int) (number % RepairSymbol.KEYS);
    new RepairFrame(key, ids, List.of(RepairSymbol.encode(key, window).bytes())).write(out, number);
    return this;
  }

  public byte[] bytes() {
    return out.toArray();
  }
}
