package dev.tactus.store.internal.disk;

import dev.tactus.protocol.wire.Metadata;
import java.nio.ByteBuffer;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A message as it travels: any metadata, and then the payload. A table has a column for each.
 *
 * @param metadataBytes how many of them are metadata
 */
public record MessageBytes(byte[] all, int metadataBytes) {
  /** Takes a message that is known to be well formed, without a copy. */
  public static MessageBytes of(byte[] all, boolean hasMetadata) {
    return new MessageBytes(all, hasMetadata ? Metadata.lengthAt(all, 0) : 0);
  }

  /** Reads the columns payload and metadata, from this one on. */
  static MessageBytes read(ResultSet row, int column) throws SQLException {
    byte[] payload = SqlConnection.blob(row, column);
    byte[] metadata = row.getBytes(column + 1);
    return metadata == null
        ? new MessageBytes(payload, 0)
        : new MessageBytes(Metadata.prepend(metadata, payload, 0, payload.length), metadata.length);
  }

  public boolean hasMetadata() {
    return metadataBytes > 0;
  }

  public byte[] payload() {
    return hasMetadata() ? Arrays.copyOfRange(all, metadataBytes, all.length) : all;
  }

  byte @Nullable [] metadata() {
    return hasMetadata() ? Arrays.copyOf(all, metadataBytes) : null;
  }

  /** What a checksum covers beside the bytes: where the payload starts, if there is metadata. */
  byte[] boundary() {
    return hasMetadata()
        ? ByteBuffer.allocate(Integer.BYTES).putInt(metadataBytes).array()
        : new byte[0];
  }

  int checksum() {
    return RowChecksum.of(all, boundary());
  }
}
