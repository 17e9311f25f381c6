package dev.tactus.store.internal.disk;

import java.util.zip.CRC32C;

/** The checksum of every table: CRC32C, as the signed number that SQLite keeps. */
final class RowChecksum {
  private RowChecksum() {}

  static int of(byte[]... parts) {
    CRC32C crc = new CRC32C();
    for (byte[] part : parts) {
      crc.update(part);
    }
    return (int) crc.getValue();
  }
}
