package dev.tactus.sidecar.http;

import dev.tactus.sidecar.core.UploadLimiter;
import io.netty.buffer.ByteBuf;
import java.util.Arrays;

/** A request's body as it comes in, within its route's limit and the sidecar's allowance. */
final class BodyAggregator {
  /** So much needs no allowance, so that large uploads cannot keep out confirmations. */
  private static final int FREE_BYTES = 4096;

  private final Request request;
  private final UploadLimiter allowance;
  private byte[] bytes = new byte[0];
  private int length;
  private long charged;

  BodyAggregator(Request request, UploadLimiter allowance, long declaredBytes) {
    this.request = request;
    this.allowance = allowance;
    makeRoom(declaredBytes);
  }

  void append(ByteBuf part) {
    int more = part.readableBytes();
    makeRoom((long) length + more);
    part.readBytes(bytes, length, more);
    length += more;
  }

  int length() {
    return length;
  }

  Request finish() {
    abandon();
    return request.withBody(length == bytes.length ? bytes : Arrays.copyOf(bytes, length));
  }

  void abandon() {
    allowance.release(charged);
    charged = 0;
  }

  private void makeRoom(long needed) {
    int limit = request.route().maxBodyBytes();
    if (needed > limit) {
      throw new Problem(
          413, "too-large", "the body is larger than the limit of " + limit + " bytes");
    }
    if (needed > bytes.length) {
      int capacity = (int) Math.min(limit, Math.max(needed, 2L * bytes.length));
      long charge = Math.max(0, capacity - FREE_BYTES) - charged;
      if (!allowance.tryTake(charge)) {
        throw new Problem(429, "full", allowance.exhausted());
      }
      charged += charge;
      bytes = Arrays.copyOf(bytes, capacity);
    }
  }
}
