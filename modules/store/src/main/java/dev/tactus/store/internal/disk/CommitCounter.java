package dev.tactus.store.internal.disk;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * A file that counts the database's commits, but for those that only delete. SQLite takes a lost or
 * cut log for one that was never written; this count shows the difference. It is written after each
 * commit and never synced, so it can lag behind the disk, but not lead it.
 */
final class CommitCounter implements AutoCloseable {
  static final String FILE = "witness";

  /** The count, and then its complement, by which a torn file is known and ignored. */
  private static final int BYTES = 2 * Long.BYTES;

  private final RandomAccessFile file;

  CommitCounter(Path folder) throws IOException {
    file = new RandomAccessFile(folder.resolve(FILE).toFile(), "rw");
  }

  /** Returns how many commits the database must have, at least. */
  static long read(Path folder) throws IOException {
    Path path = folder.resolve(FILE);
    if (!Files.exists(path) || Files.size(path) != BYTES) {
      return 0;
    }
    ByteBuffer bytes = ByteBuffer.wrap(Files.readAllBytes(path));
    long commits = bytes.getLong();
    return bytes.getLong() == ~commits ? commits : 0;
  }

  void write(long commits) throws IOException {
    file.seek(0);
    file.write(ByteBuffer.allocate(BYTES).putLong(commits).putLong(~commits).array());
  }

  @Override
  public void close() throws IOException {
    file.close();
  }
}
