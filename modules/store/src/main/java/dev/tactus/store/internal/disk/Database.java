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

  public final MessageTable messages;
  public final LatestTable latest;
  public final KeyTables keys;
  public final QueueTable queues;
  public final DedupTable dedup;
  public final EpochTable epochs;
  public final BudgetTable budget;
  public final UnlistedPeerTable unlistedPeers;
  public final DeadLetterTable deadLetters;
  public final DiskSpace space;

  private final StoreFolder folder;
  private final FolderLock lock;
  private final SqlConnection sql;
  private final CommitCounter commitCounter;
  private HeaderRow header;

  private boolean headerDirty;

  private boolean closed;

  private Database(StoreFolder folder, FolderLock lock, SqlConnection sql)
      throws IOException, SQLException {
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
    header = HeaderRow.read(sql);
    messages = new MessageTable(sql);
    latest = new LatestTable(sql);
    keys = new KeyTables(sql);
    queues = new QueueTable(sql);
    dedup = new DedupTable(sql);
    epochs = new EpochTable(sql);
    budget = new BudgetTable(sql);
    unlistedPeers = new UnlistedPeerTable(sql);
    deadLetters = new DeadLetterTable(sql, header.dead());
    space = new DiskSpace(sql, folder);
    commitCounter = new CommitCounter(folder.path());
  }

  /**
   * Opens or creates a node's store. It reads no message, so its time does not grow with them.
   *
   * @throws IllegalArgumentException if the folder belongs to another node
   * @throws IOException if it is in use, damaged or too new
   */
  public static Database open(Path path, String node) throws IOException {
    StoreFolder folder = new StoreFolder(path);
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
      throw new IOException(SqliteErrors.describeAtStart(folder, e), e);
    } catch (FileSystemException e) {
      throw new IOException("cannot keep a store in " + path + ": " + e, e);
    }
  }

  private static Database open(StoreFolder folder, FolderLock lock, String node)
      throws IOException, SQLException {
    if (folder.isNew()) {
      folder.create(node);
    }
    try (SqlConnection reader = folder.openToRead()) {
      String owner = HeaderRow.read(reader).name();
      if (!owner.equals(node)) {
        throw new IllegalArgumentException(
            "the store in %s belongs to the node '%s', not to '%s'; use that name or another folder"
                .formatted(folder.path(), owner, node));
      }
    }
    PageSize.reduce(folder);
    SqlConnection sql = new SqlConnection(folder.database(), "mode=rw");
    try {
      return new Database(folder, lock, sql);
    } catch (Throwable e) {
      sql.close();
      throw e;
    }
  }

  /** Returns the header as it was last committed. */
  public HeaderRow header() {
    return header;
  }

  /**
   * Has the next commit write the header, and so be counted by the commit counter. Each commit that
   * adds a message needs that. One that only deletes spares the page: its loss would only repeat
   * messages.
   */
  public void markHeaderDirty() {
    headerDirty = true;
  }

  /** Does the work and syncs it to disk, or leaves everything as it was. No change, no write. */
  public void commit(long clockNs, long wallNs, SqlConnection.Work work) throws SQLException {
    sql.transact(
        () -> {
          work.run();
          dedup.flush(clockNs);
          if (epochs.dirty) {
            epochs.flush();
          }
          if (budget.isDirty()) {
            budget.flush();
          }
          if (!unlistedPeers.changes.isEmpty()) {
            unlistedPeers.flush();
            headerDirty = true;
          }
          headerDirty |=
              epochs.dirty || budget.isDirty() || !deadLetters.sum().equals(header.dead());
          if (headerDirty) {
            nextHeader(clockNs, wallNs).write(sql);
          }
        });
    if (!headerDirty) {
      return;
    }
    headerDirty = false;
    epochs.dirty = false;
    budget.onCommitted();
    unlistedPeers.changes.clear();
    header = nextHeader(clockNs, wallNs);
    try {
      commitCounter.write(header.commits());
    } catch (IOException e) {
      LOG.debug("The commit counter stays behind, which is safe", e);
    }
  }

  /** Must follow each failure: forgets what was read or written since the last commit. */
  public void recover() {
    sql.resetStatements();
    dedup.rollBack();
    deadLetters.resetTo(header.dead());
    // Only a write can show that the disk works again.
    markHeaderDirty();
  }

  private HeaderRow nextHeader(long clockNs, long wallNs) {
    return new HeaderRow(header.name(), header.commits() + 1, clockNs, wallNs, deadLetters.sum());
  }

  @Override
  public void close() throws IOException, SQLException {
    if (closed) {
      return;
    }
    closed = true;
    try (lock;
        commitCounter) {
      sql.close();
      PageSize.pad(folder);
    }
  }
}
