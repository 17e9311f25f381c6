package dev.tactus.protocol.path;

import dev.tactus.protocol.api.Purpose;
import dev.tactus.protocol.wire.AckDelay;
import dev.tactus.protocol.wire.WireWriter;

/** The packet being written. A node has one, and reuses it. */
public final class PacketBuilder {

  private final WireWriter out;
  private SentPacket packet = new SentPacket(0, 0);
  private Purpose purpose = Purpose.OTHER;
  private int answer = AckDelay.NONE;
  private int answerAt;

  public PacketBuilder(int largestDatagram) {
    out = new WireWriter(Math.max(MtuDiscovery.BASE, largestDatagram));
  }

  /** Starts on the next packet. */
  public void reset(long number, long nowNs) {
    packet = new SentPacket(number, nowNs);
    purpose = Purpose.OTHER;
    answer = AckDelay.NONE;
  }

  /** Leaves room for the answer code, which is known only once all frames are written. */
  public void reserveAnswer() {
    answerAt = out.position();
    out.u8(0);
  }

  public void writeAnswer() {
    out.array()[answerAt] = (byte) answer;
  }

  public WireWriter out() {
    return out;
  }

  public long number() {
    return packet.number;
  }

  public Purpose purpose() {
    return purpose;
  }

  public int answer() {
    return answer;
  }

  public void load(FrameListener cargo) {
    packet.load(cargo);
  }

  public void serve(Purpose served) {
    if (served.compareTo(purpose) < 0) {
      purpose = served;
    }
  }

  /** Asks for an answer at least this soon. */
  public void askAnswer(int code) {
    answer = Math.min(answer, code);
  }

  /** Asks for an answer at least this soon, and for a probe if none comes. */
  public void insistOnAnswer(int code) {
    askAnswer(code);
    packet.guarded = true;
  }

  /** Whether the packet holds messages, and so counts against the congestion window. */
  public boolean hasData() {
    return purpose == Purpose.FIRST_SEND || purpose == Purpose.REPEAT;
  }

  SentPacket finish(int bytes) {
    packet.bytes = bytes;
    packet.answer = answer;
    packet.inWindow = hasData();
    return packet;
  }
}
