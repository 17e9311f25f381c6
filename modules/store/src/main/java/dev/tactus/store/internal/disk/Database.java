package dev.tactus.store.internal.disk;

import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Path;
import java.sql.SQLException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A folder that a node has open for writing. For one thread at a time. */
public final class Database implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Database.class);

  private static final int CACHE_KIB = 8192;

  public final Messages messages;
  public final Queues queues;
  public final Seen seen;
  public final EpochMasks epochMasks;
  public final DeadLetters deadLetters;
  public final DiskRoom room;

  private final Folder folder;
  private final FolderLock lock;
  private final Sql sql;
  private final Witness witness;
  private Header header;

  private boolean headerDue;

  private boolean closed;

  private Database(Folder folder, FolderLock lock, Sql sql) throws IOException, SQLException {
    this.folder = folder;
    this.lock = lock;
    this.sql = sql;
    sql.run("PRAGMA journal_mode = WAL");
    sql.run("PRAGMA synchronous = FULL");
    sql.run("PRAGMA fullfsync = ON");
    sql.run("PRAGMA secure_delete = OFF");
    sql.run("PRAGMA cell_size_check = ON");
    sql.run("PRAGMA cache_size = -" + CACHE_KIB);
    Schema.migrate(sql, Schema.STEPS);
    header = Header.read(sql);
    messages = new Messages(sql);
    queues = new Queues(sql);
    seen = new Seen(sql);
    epochMasks = new EpochMasks(sql);
    deadLetters = new DeadLetters(sql, header.dead());
    room = new DiskRoom(sql, folder);
    witness = new Witness(folder.path());
  }

  /**
   * Opens or creates a node's store. It reads no message, so its time does not grow with them.
   *
   * @throws IllegalArgumentException if the folder belongs to another node
   * @throws IOException if it is in use, damaged or too new
   */
  public static Database open(Path path, String node) throws IOException {
    Folder folder = new Folder(path);
    try {
      folder.make();
      FolderLock lock = FolderLock.take(path);
      try {
        return open(folder, lock, node);
      } catch (Throwable e) {
        lock.close();
        throw e;
      }
    } catch (SQLException e) {
      throw new IOException(Mishaps.describeAtStart(folder, e), e);
    } catch (FileSystemException e) {
      throw new IOException("cannot keep a store in " + path + ": " + e, e);
    }
  }

  private static Database open(Folder folder, FolderLock lock, String node)
      throws IOException, SQLException {
    if (folder.isNew()) {
      folder.create(node);
    }
    try (Sql reader = folder.openToRead()) {
      String owner = Header.read(reader).name();
      if (!owner.equals(node)) {
        throw new IllegalArgumentException(
            "the store in %s belongs to the node '%s', not to '%s'; use that name or another folder"
                .formatted(folder.path(), owner, node));
      }
    }
    PageSize.reduce(folder);
    Sql sql = new Sql(folder.database(), "mode=rw");
    try {
      return new Database(folder, lock, sql);
    } catch (Throwable e) {
      sql.close();
      throw e;
    }
  }

  /** Returns the header as it was last committed. */
  public Header header() {
    return header;
  }

  /**
   * Has the next commit write the header, and so be counted by the witness. Each commit that adds a
   * message needs that. One that only deletes spares the page: its loss would only repeat messages.
   */
  public void renewHeader() {
    headerDue = true;
  }

  /** Does the work and syncs it to disk, or leaves everything as it was. No change, no write. */
  public void commit(long clockNs, long wallNs, Sql.Work work) throws SQLException {
    sql.transact(
        () -> {
          work.run();
          seen.flush(clockNs);
          headerDue |= !deadLetters.sum().equals(header.dead());
          if (headerDue) {
            nextHeader(clockNs, wallNs).write(sql);
          }
        });
    if (!headerDue) {
      return;
    }
    headerDue = false;
    header = nextHeader(clockNs, wallNs);
    try {
      witness.write(header.commits());
    } catch (IOException e) {
      LOG.debug("The witness stays behind, which is safe", e);
    }
  }

  /** Must follow each failure: forgets what was read or written since the last commit. */
  public void recover() {
    sql.forgetStatements();
    seen.forget();
    deadLetters.resetTo(header.dead());
    // Only a write can show that the disk works again.
    renewHeader();
  }

  private Header nextHeader(long clockNs, long wallNs) {
    return new Header(header.name(), header.commits() + 1, clockNs, wallNs, deadLetters.sum());
  }

  @Override
  public void close() throws IOException, SQLException {
    if (closed) {
      return;
    }
    closed = true;
    try (lock;
        witness) {
      sql.close();
      PageSize.pad(folder);
    }
  }
}
