package dev.tactus.sidecar.http;

import dev.tactus.sidecar.core.Sha256;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Optional;

/**
 * What a POST with an {@code Idempotency-Key} is known by.
 *
 * @param id of the header, the route, the peer and the channel
 */
record IdempotencyKey(Digest id, Digest body) {
  /** Half of a SHA-256, so that every key has one size. */
  record Digest(long high, long low) {
    static Digest of(byte[] bytes) {
      return read(ByteBuffer.wrap(Sha256.of(bytes)));
    }

    private static Digest read(ByteBuffer in) {
      return new Digest(in.getLong(), in.getLong());
    }
  }

  /**
   * The key of one of the POST's messages. Its bytes and the digests are part of the store's
   * format.
   *
   * @param index its place in a batch
   */
  record OfMessage(IdempotencyKey post, int index, boolean untilStored) {
    private static final int BYTES = 4 * Long.BYTES + Integer.BYTES + 1;

    static OfMessage decode(byte[] bytes) {
      ByteBuffer in = ByteBuffer.wrap(bytes);
      IdempotencyKey post = new IdempotencyKey(Digest.read(in), Digest.read(in));
      return new OfMessage(post, in.getInt(), in.get() != 0);
    }

    byte[] encode() {
      ByteBuffer out = ByteBuffer.allocate(BYTES);
      out.putLong(post.id.high).putLong(post.id.low).putLong(post.body.high).putLong(post.body.low);
      return out.putInt(index).put((byte) (untilStored ? 1 : 0)).array();
    }
  }

  static Optional<IdempotencyKey> of(Request request) {
    String header = request.headers().get("Idempotency-Key");
    if (header == null) {
      return Optional.empty();
    }
    if (header.isBlank()) {
      throw Problem.badRequest("the Idempotency-Key is empty");
    }
    List<String> scope =
        List.of(request.route().path(), request.path("peer"), request.path("channel"), header);
    Digest id = Digest.of(String.join("\n", scope).getBytes(StandardCharsets.UTF_8));
    return Optional.of(new IdempotencyKey(id, Digest.of(request.body())));
  }
}
