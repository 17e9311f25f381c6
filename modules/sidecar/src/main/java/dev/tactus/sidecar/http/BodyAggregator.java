package dev.tactus.sidecar.http;

import dev.tactus.sidecar.core.UploadLimiter;
import io.netty.buffer.ByteBuf;
import java.util.Arrays;

/** Collects a request's body, within its route's limit and the limit on all uploads. */
final class BodyAggregator {
  /** So much bypasses the limiter, so that large uploads cannot keep out confirmations. */
  private static final int FREE_BYTES = 4096;

  private final Request request;
  private final UploadLimiter limiter;
  private byte[] bytes = new byte[0];
  private int length;
  private long charged;

  BodyAggregator(Request request, UploadLimiter limiter, long declaredBytes) {
    this.request = request;
    this.limiter = limiter;
    ensureCapacity(declaredBytes);
  }

  void append(ByteBuf part) {
    int more = part.readableBytes();
    ensureCapacity((long) length + more);
    part.readBytes(bytes, length, more);
    length += more;
  }

  int length() {
    return length;
  }

  Request finish() {
    release();
    return request.withBody(length == bytes.length ? bytes : Arrays.copyOf(bytes, length));
  }

  void release() {
    limiter.release(charged);
    charged = 0;
  }

  private void ensureCapacity(long needed) {
    int limit = request.route().maxBodyBytes();
    if (needed > limit) {
      throw new Problem(
          413, "too-large", "the body is larger than the limit of " + limit + " bytes");
    }
    if (needed > bytes.length) {
      int capacity = (int) Math.min(limit, Math.max(needed, 2L * bytes.length));
      long charge = Math.max(0, capacity - FREE_BYTES) - charged;
      if (!limiter.tryAcquire(charge)) {
        throw new Problem(429, "full", limiter.refusalText());
      }
      charged += charge;
      bytes = Arrays.copyOf(bytes, capacity);
    }
  }
}
