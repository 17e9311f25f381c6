package dev.tactus.protocol.wire;

import dev.tactus.protocol.api.LinkPrices;
import dev.tactus.protocol.api.LinkTerms;
import dev.tactus.protocol.api.Names;
import java.nio.charset.StandardCharsets;

/**
 * Tells of the sender's link on the path that carries the frame.
 *
 * @param name empty if the link has none
 * @param address which of the receiver's listed addresses the path leads to, counted from 0
 */
public record LinkFrame(String name, int address, LinkPrices prices) {
  public static final LinkFrame UNNAMED = new LinkFrame("", 0, LinkPrices.UNSTATED);
  public static final int MAX_BYTES = 4 + 2 * Long.BYTES + LinkTerms.MAX_NAME_BYTES;

  public void write(WireWriter out) {
    out.u8(FrameType.LINK)
        .varint(2 + 2 * Long.BYTES + name.getBytes(StandardCharsets.UTF_8).length)
        .text(name)
        .varint(address)
        .u64(Double.doubleToLongBits(prices.perDatagram()))
        .u64(Double.doubleToLongBits(prices.perByte()));
  }

  /** Reads what follows the frame's type. A later version may add fields. */
  public static LinkFrame read(WireReader in) throws MalformedException {
    WireReader body = in.extension();
    String name = body.text(LinkTerms.MAX_NAME_BYTES);
    if (!name.isEmpty() && !Names.isValid(name)) {
      throw new MalformedException("a link with a name that is not allowed");
    }
    int address = body.varintUpTo(Byte.MAX_VALUE);
    return new LinkFrame(name, address, new LinkPrices(readPrice(body), readPrice(body)));
  }

  private static double readPrice(WireReader in) throws MalformedException {
    double price = Double.longBitsToDouble(in.u64());
    if (!LinkPrices.isValid(price)) {
      throw new MalformedException("a link with a price out of range");
    }
    return price;
  }
}
