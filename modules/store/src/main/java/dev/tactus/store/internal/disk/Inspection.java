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
public record Inspection(
    int format,
    Header header,
    long fileBytes,
    List<Queue> queues,
    List<DeadLetter> deadLetters,
    List<String> damage,
    Optional<String> shortfall) {

  private static final int MOST_FINDINGS = 20;

  /**
   * Reads a folder. A check reads every page and every message.
   *
   * @throws IllegalArgumentException if there is no store
   * @throws IOException if a node would refuse it
   */
  public static Inspection of(Path path, int deadLetters, boolean check) throws IOException {
    Folder folder = new Folder(path);
    if (Files.isDirectory(path) && !Files.isExecutable(path)) {
      throw new IOException("this user may not read " + path);
    }
    if (folder.isNew()) {
      throw new IllegalArgumentException(
          "there is no store in " + path + "; give the folder that holds messages.db");
    }
    try (Sql sql = folder.openToRead()) {
      sql.run("BEGIN");
      Header header = Header.read(sql);
      List<Queue> queues = new Queues(sql).all();
      long missing = DiskRoom.checkpointGrowth(sql, folder) - folder.usableBytes();
      return new Inspection(
          (int) sql.number("PRAGMA user_version"),
          header,
          Files.size(folder.database()) + folder.logBytes(),
          queues,
          new DeadLetters(sql, header.dead()).list(0, deadLetters),
          check ? check(sql, header, queues) : List.of(),
          missing > 0 ? Optional.of(Mishaps.shortfallInWords(path, missing)) : Optional.empty());
    } catch (SQLException e) {
      throw new IOException(Mishaps.describeAtStart(folder, e), e);
    }
  }

  private static List<String> check(Sql sql, Header header, List<Queue> queues)
      throws SQLException {
    List<String> found = new ArrayList<>();
    attempt(sql, found, "the pages", () -> checkPages(sql, found));
    for (Queue queue : queues) {
      attempt(sql, found, queue.address().describe(), () -> checkQueue(sql, queue, found));
    }
    attempt(sql, found, "the tables", () -> checkRest(sql, header, queues, found));
    return found;
  }

  private static void attempt(Sql sql, List<String> found, String part, Sql.Work check)
      throws SQLException {
    try {
      check.run();
    } catch (SQLException e) {
      if (!Mishaps.isDamage(e)) {
        throw e;
      }
      sql.forgetStatements();
      found.add(part + " cannot be read: " + e.getMessage());
    }
  }

  private static void checkPages(Sql sql, List<String> found) throws SQLException {
    sql.list(row -> row.getString(1), "PRAGMA integrity_check(" + MOST_FINDINGS + ")").stream()
        .flatMap(String::lines)
        .filter(line -> !line.equals("ok") && !line.startsWith("***"))
        .forEach(found::add);
  }

  private static void checkQueue(Sql sql, Queue queue, List<String> found) throws SQLException {
    class Count implements Messages.Visitor {
      long messages;
      long damaged;

      @Override
      public boolean visit(Entry entry, boolean intact) {
        messages++;
        damaged += intact ? 0 : 1;
        return true;
      }
    }
    Count count = new Count();
    new Messages(sql).read(queue, 0, count);
    String name = queue.address().describe();
    if (count.damaged > 0) {
      found.add(
          name
              + " has "
              + count.damaged
              + " of "
              + count.messages
              + " messages with a wrong checksum");
    }
    if (count.messages != queue.messages()) {
      found.add(name + " has " + count.messages + " messages, and should have " + queue.messages());
    }
  }

  private static void checkRest(Sql sql, Header header, List<Queue> queues, List<String> found)
      throws SQLException {
    long strays =
        sql.number("SELECT count(*) FROM messages")
            - queues.stream().mapToLong(Queue::messages).sum();
    if (strays > 0) {
      found.add(strays + " messages belong to no channel");
    }
    long letters = sql.number("SELECT count(*) FROM dead_letters");
    if (letters != header.dead().letters()) {
      found.add("there are " + letters + " dead letters, and should be " + header.dead().letters());
    }
    for (String query : List.of("ranges FROM seen", "payload FROM dead_letters")) {
      if (sql.list(
              row -> row.getInt(1) == Checksum.of(Sql.blob(row, 2)), "SELECT checksum, " + query)
          .contains(false)) {
        found.add("a checksum is wrong among the " + query.replace("FROM", "of the table"));
      }
    }
  }
}
