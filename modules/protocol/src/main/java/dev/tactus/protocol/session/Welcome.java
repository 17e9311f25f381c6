package dev.tactus.protocol.session;

import dev.tactus.protocol.wire.Envelope;
import dev.tactus.protocol.wire.MalformedException;
import dev.tactus.protocol.wire.WireReader;
import dev.tactus.protocol.wire.WireWriter;

/**
 * The second and last datagram of a handshake.
 *
 * @param id the id of the hello that it answers
 */
public record Welcome(long id, byte[] handshake) {
  byte[] encode() {
    WireWriter out = new WireWriter(Hello.MAX_BYTES);
    return Envelope.finish(out.u8(Envelope.WELCOME).u64(id).bytes(handshake));
  }

  public static Welcome decode(byte[] datagram, int length) throws MalformedException {
    WireReader in = Envelope.open(datagram, length);
    return new Welcome(in.u64(), in.bytes(in.remaining()));
  }
}
