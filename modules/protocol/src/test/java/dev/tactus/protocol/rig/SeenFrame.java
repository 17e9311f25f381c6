package dev.tactus.protocol.rig;

import dev.tactus.protocol.wire.MalformedException;
import dev.tactus.protocol.wire.WireReader;
import java.util.ArrayList;
import java.util.List;

/**
 * A frame that an endpoint sent, read by the table of wire version 1 and not by the endpoint's own
 * code.
 */
public record SeenFrame(int type, List<Long> fields) {
  /**
   * By type: a number, a byte, 8 bytes, text, a body of 16-bit length, counted payloads, an ack's
   * ranges, a message header's flags and deadline, and the rest of the packet.
   */
  private static final String[] LAYOUTS = {
    "r", "nna", "8", "8", "", "", "n", "n", "n8bt", "nnnhP", "nnnhnnB", "nnn", "nnnn", "n", "",
    "nnn", "nnbt", "nn"
  };

  public static List<SeenFrame> readAll(WireReader in) throws MalformedException {
    List<SeenFrame> frames = new ArrayList<>();
    while (in.remaining() > 0) {
      int type = in.u8();
      List<Long> fields = new ArrayList<>();
      for (char field : (type < 64 ? LAYOUTS[type] : "t").toCharArray()) {
        fields.add(read(field, in));
      }
      frames.add(new SeenFrame(type, fields));
    }
    return frames;
  }

  private static long read(char field, WireReader in) throws MalformedException {
    return switch (field) {
      case 'n' -> in.varint();
      case 'b' -> in.u8();
      case '8' -> in.u64();
      case 't' -> in.slice((int) in.varint()).remaining();
      case 'B' -> in.slice(in.u16()).remaining();
      case 'P' -> {
        int bytes = 0;
        for (int count = in.u16(); count > 0; count--) {
          bytes += (int) in.varint();
        }
        yield in.slice(bytes).remaining();
      }
      case 'h' -> (in.varint() & 2) == 0 ? -1 : in.varint();
      case 'a' -> {
        int further = in.u8();
        for (int i = 0; i <= 2 * further; i++) {
          in.varint();
        }
        yield further;
      }
      default -> in.slice(in.remaining()).remaining();
    };
  }
}
