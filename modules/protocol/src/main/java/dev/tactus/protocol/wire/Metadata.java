package dev.tactus.protocol.wire;

import dev.tactus.protocol.api.Headers;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;

/**
 * What a message may carry in front of its payload: a length, and then fields of a type, a length
 * and a value. To streams and stores it is part of the message. A METADATA frame says which
 * messages have it.
 *
 * @param callId what a request and its reply share, or 0
 * @param dispensable whether the message goes without it toward a peer that cannot read it
 */
public record Metadata(Map<String, String> headers, long callId, boolean dispensable) {
  public static final Metadata NONE = new Metadata(Map.of());

  private static final int HEADER = 1;
  private static final int CALL_ID = 2;
  private static final int DISPENSABLE = 3;

  /** The type and lengths of a field never take more. */
  private static final int FIELD_OVERHEAD = 8;

  public Metadata(Map<String, String> headers) {
    this(headers, 0, false);
  }

  /** Returns its bytes, of which {@link #NONE} has none. */
  public byte[] encode() {
    if (equals(NONE)) {
      return new byte[0];
    }
    int bound = 2 * FIELD_OVERHEAD;
    for (Map.Entry<String, String> header : headers.entrySet()) {
      bound += FIELD_OVERHEAD + header.getKey().length() + 3 * header.getValue().length();
    }
    WireWriter fields = new WireWriter(bound);
    headers.forEach((name, value) -> writeHeader(fields, name, value));
    if (callId != 0) {
      fields.varint(CALL_ID).varint(WireWriter.sizeOf(callId)).varint(callId);
    }
    if (dispensable) {
      fields.varint(DISPENSABLE).varint(0);
    }
    int length = fields.position();
    return new WireWriter(WireWriter.sizeOf(length) + length)
        .varint(length)
        .bytes(fields.array(), 0, length)
        .array();
  }

  /** Reads it from the start of a message, and moves to the payload. Unknown fields are skipped. */
  public static Metadata read(WireReader message) throws MalformedException {
    WireReader in = message.extension();
    Map<String, String> headers = new HashMap<>();
    long callId = 0;
    boolean dispensable = false;
    while (in.remaining() > 0 && headers.size() <= Headers.MAX_COUNT) {
      long type = in.varint();
      WireReader field = in.extension();
      if (type == HEADER) {
        headers.put(
            field.text(Headers.MAX_NAME_BYTES),
            new String(field.bytes(field.remaining()), StandardCharsets.UTF_8));
      } else if (type == CALL_ID) {
        callId = field.varint();
      }
      dispensable |= type == DISPENSABLE;
    }
    try {
      return new Metadata(Headers.of(headers), callId, dispensable);
    } catch (IllegalArgumentException e) {
      throw new MalformedException("headers that break a rule: " + e.getMessage());
    }
  }

  /** Reads that of a message which is known to be well formed, and which starts at this offset. */
  public static Metadata at(byte[] bytes, int offset) {
    try {
      return read(new WireReader(bytes, offset, bytes.length));
    } catch (MalformedException e) {
      throw new IllegalStateException(e);
    }
  }

  /** Returns how many bytes it takes of such a message. */
  public static int lengthAt(byte[] bytes, int offset) {
    try {
      WireReader in = new WireReader(bytes, offset, bytes.length);
      in.extension();
      return in.position() - offset;
    } catch (MalformedException e) {
      throw new IllegalStateException(e);
    }
  }

  /** Returns a new message of encoded metadata, and a part of an array as its payload. */
  public static byte[] prepend(byte[] encoded, byte[] bytes, int offset, int length) {
    byte[] message = Arrays.copyOf(encoded, encoded.length + length);
    System.arraycopy(bytes, offset, message, encoded.length, length);
    return message;
  }

  private static void writeHeader(WireWriter out, String name, String value) {
    byte[] utf8 = value.getBytes(StandardCharsets.UTF_8);
    int length = WireWriter.sizeOf(name.length()) + name.length() + utf8.length;
    out.varint(HEADER).varint(length).text(name).bytes(utf8);
  }
}
