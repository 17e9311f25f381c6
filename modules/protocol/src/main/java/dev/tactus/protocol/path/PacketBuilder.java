package dev.tactus.protocol.path;

import dev.tactus.protocol.api.Purpose;
import dev.tactus.protocol.wire.AckDelay;
import dev.tactus.protocol.wire.FrameType;
import dev.tactus.protocol.wire.OrderFrame;
import dev.tactus.protocol.wire.WireWriter;
import java.util.List;

/** The packet being written. A node has one, and reuses it. */
public final class PacketBuilder {

  private final WireWriter out;
  private SentPacket packet = new SentPacket(0, 0);
  private Purpose purpose = Purpose.OTHER;
  private int ackDelay = AckDelay.NONE;
  private int ackDelayAt;
  private long order;

  public PacketBuilder(int largestDatagram) {
    out = new WireWriter(Math.max(MtuDiscovery.BASE_SIZE, largestDatagram));
  }

  /** Starts on the next packet of a path, which has this place among those of all paths. */
  public void reset(long number, long place, long nowNs) {
    order = place;
    packet = new SentPacket(number, nowNs);
    purpose = Purpose.OTHER;
    ackDelay = AckDelay.NONE;
  }

  /** Leaves room for the ack delay, which is known only once all frames are written. */
  public void reserveAckDelay() {
    ackDelayAt = out.position();
    out.u8(0);
  }

  public void writeAckDelay() {
    out.array()[ackDelayAt] = (byte) ackDelay;
  }

  public WireWriter out() {
    return out;
  }

  public long number() {
    return packet.number;
  }

  public long order() {
    return order;
  }

  /**
   * Prepares for a small frame of which the latest holds, whatever path it took. Returns whether
   * there is room for it.
   */
  public boolean beginOrderedFrame() {
    boolean implied = order == packet.number;
    if (out.remaining() < FrameType.SMALL_FRAME_BYTES + (implied ? 0 : OrderFrame.MAX_BYTES)) {
      return false;
    }
    if (!implied) {
      new OrderFrame(order).write(out);
    }
    return true;
  }

  public long sentNs() {
    return packet.sentNs;
  }

  public Purpose purpose() {
    return purpose;
  }

  public int ackDelay() {
    return ackDelay;
  }

  public void addListener(FrameListener listeners) {
    packet.addListener(listeners);
  }

  /** Has one listener stand in for some that were added. */
  public void replaceListeners(List<? extends FrameListener> added, FrameListener standIn) {
    packet.addListener(standIn);
    packet.removeListeners(added);
  }

  public void markPurpose(Purpose served) {
    if (served.compareTo(purpose) < 0) {
      purpose = served;
    }
  }

  /** Asks for an ack within this {@link AckDelay}. */
  public void requestAck(int code) {
    ackDelay = Math.min(ackDelay, code);
  }

  /** Asks for an ack within this {@link AckDelay}, and arms the probe timeout for it. */
  public void requireAck(int code) {
    requestAck(code);
    packet.ackRequired = true;
  }

  /**
   * Whether the packet holds messages or their repair, and so counts against the congestion window.
   */
  public boolean hasData() {
    return purpose == Purpose.FIRST_SEND || purpose == Purpose.REPEAT || purpose == Purpose.REPAIR;
  }

  SentPacket finish(int bytes) {
    packet.bytes = bytes;
    packet.ackDelay = ackDelay;
    packet.congestionControlled = hasData();
    return packet;
  }
}
