package dev.tactus.sim.swarm;

import dev.tactus.protocol.session.Notice;
import dev.tactus.protocol.wire.AckFrame;
import dev.tactus.protocol.wire.BudgetFrame;
import dev.tactus.protocol.wire.ClockFrame;
import dev.tactus.protocol.wire.Envelope;
import dev.tactus.protocol.wire.FrameType;
import dev.tactus.protocol.wire.LimitFrame;
import dev.tactus.protocol.wire.LinkFrame;
import dev.tactus.protocol.wire.MalformedException;
import dev.tactus.protocol.wire.MessageHeader;
import dev.tactus.protocol.wire.OrderFrame;
import dev.tactus.protocol.wire.RangeSet;
import dev.tactus.protocol.wire.RecoveredFrame;
import dev.tactus.protocol.wire.RepairFrame;
import dev.tactus.protocol.wire.RetryFrame;
import dev.tactus.protocol.wire.SourceFrame;
import dev.tactus.protocol.wire.WireReader;
import dev.tactus.protocol.wire.WithdrawFrame;
import java.util.Arrays;
import java.util.StringJoiner;

/** Decodes a datagram as text, for a trace. Of a keyed packet only the header can be read. */
public final class DatagramDecoder {
  private DatagramDecoder() {}

  public static String of(byte[] datagram) {
    StringJoiner text = new StringJoiner(", ");
    try {
      WireReader in = new WireReader(datagram, 1, datagram.length - Envelope.CHECKSUM_BYTES);
      switch (datagram[0] & 0xff) {
        case Envelope.HELLO -> text.add("hello v" + in.u8() + " " + id(in.u64()));
        case Envelope.WELCOME -> text.add("welcome " + id(in.u64()));
        case Envelope.NOTICE -> {
          Notice notice = Notice.decode(datagram, datagram.length);
          text.add("notice " + notice.reason() + " " + id(notice.id()));
        }
        default -> {
          String id = id(in.u64());
          String path = (datagram[0] & 0xff) == Envelope.PATH_PACKET ? " path " + in.u8() : "";
          long number = in.varint();
          text.add(id + path + " #" + number);
          if (Envelope.hasValidChecksum(datagram, datagram.length)) {
            text.add("answer " + in.u8());
            while (in.remaining() > 0) {
              text.add(frame(in, number));
            }
          }
        }
      }
    } catch (MalformedException e) {
      text.add("unreadable");
    }
    return text.toString();
  }

  private static String frame(WireReader in, long packetNumber) throws MalformedException {
    int type = in.u8();
    return switch (type) {
      case FrameType.ACK -> "ack " + ranges(AckFrame.read(in).packets());
      case FrameType.CHALLENGE -> "challenge " + id(in.u64());
      case FrameType.RESPONSE -> "response " + id(in.u64());
      case FrameType.GOODBYE -> "goodbye";
      case FrameType.HEARTBEAT -> "heartbeat";
      case FrameType.REQUEST -> "request";
      case FrameType.ASK_HEARTBEATS -> "ask heartbeats " + period(in.varint(), " steady");
      case FrameType.ASK_REQUESTS -> "ask requests " + period(in.varint(), " on heartbeats");
      case FrameType.OPEN ->
          "open s%d epoch %s flags %d %s".formatted(in.varint(), id(in.u64()), in.u8(), in.name());
      case FrameType.MESSAGES ->
          "messages " + header(in) + " " + in.payloads(Integer.MAX_VALUE).bytes().length + " B";
      case FrameType.FRAGMENT ->
          "fragment %s of %d B at %d +%d"
              .formatted(header(in), in.varint(), in.varint(), in.slice(in.u16()).remaining());
      case FrameType.SKIP -> "skip s%d at %d +%d".formatted(in.varint(), in.varint(), in.varint());
      case FrameType.WANT ->
          "want s%d %d, blocked at %d +%d"
              .formatted(in.varint(), in.varint(), in.varint(), in.varint());
      case FrameType.RETRY -> RetryFrame.read(in).toString();
      case FrameType.WITHDRAW -> WithdrawFrame.read(in).toString();
      case FrameType.METADATA -> "with metadata" + in.text(0);
      case FrameType.BUDGET -> BudgetFrame.read(in.extension()).toString();
      case FrameType.LINK_BUDGET -> "of the link " + BudgetFrame.read(in.extension());
      case FrameType.LINK -> LinkFrame.read(in).toString();
      case FrameType.ORDER -> "order " + OrderFrame.read(in).order();
      case FrameType.SOURCE -> SourceFrame.read(in).toString();
      case FrameType.REPAIR -> {
        RepairFrame repair = RepairFrame.read(in, packetNumber);
        yield repair.symbols().size() + " repair of " + Arrays.toString(repair.window());
      }
      case FrameType.RECOVERED -> "recovered " + Arrays.toString(RecoveredFrame.read(in).packets());
      case FrameType.CLOCK -> "clock " + ClockFrame.read(in).microseconds();
      case FrameType.CLOSE -> "close s" + in.varint();
      case FrameType.CONFIRM ->
          "confirm s%d %d +%d".formatted(in.varint(), in.varint(), in.varint());
      case FrameType.REJECT ->
          "reject s%d %d kind %d '%s'".formatted(in.varint(), in.varint(), in.u8(), in.text(255));
      case FrameType.CREDIT -> "credit s%d %d".formatted(in.varint(), in.varint());
      case FrameType.ROLLBACK -> "rollback" + in.text(0);
      case FrameType.LIMIT -> LimitFrame.read(in).toString();
      default -> {
        in.skip(in.remaining());
        yield type == FrameType.PADDING ? "padding" : "frame " + type;
      }
    };
  }

  private static String header(WireReader in) throws MalformedException {
    long stream = in.varint();
    MessageHeader header = MessageHeader.read(in, false);
    return "s%d at %d seq %d floor %d"
        .formatted(stream, header.position(), header.sequence(), header.floor());
  }

  private static String ranges(RangeSet set) {
    StringJoiner text = new StringJoiner(" ");
    for (int i = 0; i < set.rangeCount(); i++) {
      text.add(set.start(i) + "-" + (set.end(i) - 1));
    }
    return text.toString();
  }

  private static String period(long value, String flag) {
    return value / 2 + " us" + (value % 2 == 1 ? flag : "");
  }

  private static String id(long id) {
    return "%04x".formatted(id & 0xffff);
  }
}
