package dev.tactus.store.internal.disk;

import dev.tactus.store.DeadLetter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * What a folder holds, read without changing it, whether or not its node runs.
 *
 * @param deadLetters the oldest of them, as many as were asked for
 * @param damage what a check found, in sentences
 * @param shortfall how much room the disk lacks for the log, in a sentence
 */
public record StoreInspection(
    int format,
    HeaderRow header,
    long fileBytes,
    List<QueueRow> queues,
    List<DeadLetter> deadLetters,
    List<String> damage,
    Optional<String> shortfall) {

  private static final int MAX_FINDINGS = 20;

  /**
   * Reads a folder. A check reads every page and every message.
   *
   * @throws IllegalArgumentException if there is no store
   * @throws IOException if a node would refuse it
   */
  public static StoreInspection of(Path path, int deadLetters, boolean check) throws IOException {
    StoreFolder folder = new StoreFolder(path);
    if (Files.isDirectory(path) && !Files.isExecutable(path)) {
      throw new IOException("this user may not read " + path);
    }
    if (folder.isNew()) {
      throw new IllegalArgumentException(
          "there is no store in " + path + "; give the folder that holds messages.db");
    }
    try (SqlConnection sql = folder.openToRead()) {
      sql.run("PRAGMA temp_store = MEMORY");
      sql.run("BEGIN");
      Schema.viewAsCurrent(sql);
      HeaderRow header = HeaderRow.read(sql);
      List<QueueRow> queues = new QueueTable(sql).all();
      long missing = DiskSpace.checkpointGrowth(sql, folder) - folder.usableBytes();
      return new StoreInspection(
          (int) sql.number("PRAGMA user_version"),
          header,
          Files.size(folder.database()) + folder.logBytes(),
          queues,
          new DeadLetterTable(sql, header.dead()).list(0, deadLetters),
          check ? check(sql, header, queues) : List.of(),
          missing > 0
              ? Optional.of(SqliteErrors.describeShortfall(path, missing))
              : Optional.empty());
    } catch (SQLException e) {
      throw new IOException(SqliteErrors.describeAtStart(folder, e), e);
    }
  }

  private static List<String> check(SqlConnection sql, HeaderRow header, List<QueueRow> queues)
      throws SQLException {
    List<String> found = new ArrayList<>();
    attempt(sql, found, "the pages", () -> checkPages(sql, found));
    for (QueueRow queue : queues) {
      attempt(sql, found, queue.key().describe(), () -> checkQueue(sql, queue, found));
    }
    attempt(sql, found, "the tables", () -> checkRest(sql, header, queues, found));
    return found;
  }

  private static void attempt(
      SqlConnection sql, List<String> found, String part, SqlConnection.Work check)
      throws SQLException {
    try {
      check.run();
    } catch (SQLException e) {
      if (!SqliteErrors.isCorruption(e)) {
        throw e;
      }
      sql.resetStatements();
      found.add(part + " cannot be read: " + e.getMessage());
    }
  }

  private static void checkPages(SqlConnection sql, List<String> found) throws SQLException {
    sql.list(row -> row.getString(1), "PRAGMA integrity_check(" + MAX_FINDINGS + ")").stream()
        .flatMap(String::lines)
        .filter(line -> !line.equals("ok") && !line.startsWith("***"))
        .forEach(found::add);
  }

  private static void checkQueue(SqlConnection sql, QueueRow queue, List<String> found)
      throws SQLException {
    class Count implements MessageTable.Visitor {
      long messages;
      long damaged;

      @Override
      public boolean visit(MessageRow message, MessageTable.State state) {
        messages++;
        damaged += state == MessageTable.State.DAMAGED ? 1 : 0;
        return true;
      }
    }
    Count count = new Count();
    new MessageTable(sql).read(queue, 0, count);
    String name = queue.key().describe();
    if (count.damaged > 0) {
      String share = count.damaged + " of " + count.messages;
      found.add(name + " has " + share + " messages with a wrong checksum");
    }
    if (count.messages != queue.messages()) {
      found.add(name + " has " + count.messages + " messages, and should have " + queue.messages());
    }
  }

  private static void checkRest(
      SqlConnection sql, HeaderRow header, List<QueueRow> queues, List<String> found)
      throws SQLException {
    long strays =
        sql.number("SELECT count(*) FROM messages")
            - queues.stream().mapToLong(QueueRow::messages).sum();
    if (strays > 0) {
      found.add(strays + " messages belong to no channel");
    }
    long letters = sql.number("SELECT count(*) FROM dead_letters");
    if (letters != header.dead().letters()) {
      found.add("there are " + letters + " dead letters, and should be " + header.dead().letters());
    }
    if (sql.list(
            row -> row.getInt(1) == RowChecksum.of(SqlConnection.blob(row, 2)),
            "SELECT checksum, ranges FROM seen")
        .contains(false)) {
      found.add("a checksum is wrong among the ranges of the table seen");
    }
    if (sql.list(
            row -> row.getInt(1) == MessageBytes.read(row, 2).checksum(),
            "SELECT checksum, payload, metadata FROM dead_letters")
        .contains(false)) {
      found.add("a checksum is wrong among the payload of the table dead_letters");
    }
  }
}
