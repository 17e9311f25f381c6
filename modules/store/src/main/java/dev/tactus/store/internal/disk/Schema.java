package dev.tactus.store.internal.disk;

import java.sql.SQLException;
import java.util.List;

/** The format, as the steps that lead to each version. A released step never changes. */
final class Schema {
  /** "TACT", which tells our databases from others. */
  static final int APPLICATION_ID = 0x54414354;

  private static final List<String> VERSION_1 =
      List.of(
          """
          CREATE TABLE node (
            name TEXT NOT NULL, commits INTEGER NOT NULL, clock_ns INTEGER NOT NULL,
            wall_ns INTEGER NOT NULL, dead_letters INTEGER NOT NULL, dead_bytes INTEGER NOT NULL,
            dead_evicted INTEGER NOT NULL)""",
          """
          CREATE TABLE queues (
            id INTEGER PRIMARY KEY, direction INTEGER NOT NULL, peer TEXT NOT NULL,
            channel TEXT NOT NULL, messages INTEGER NOT NULL, bytes INTEGER NOT NULL,
            end_position INTEGER NOT NULL, oldest_ns INTEGER NOT NULL)""",
          """
          CREATE TABLE messages (
            id INTEGER PRIMARY KEY, epoch INTEGER NOT NULL, sequence INTEGER NOT NULL,
            stored_ns INTEGER NOT NULL, deadline_ns INTEGER NOT NULL, worth REAL NOT NULL,
            marked INTEGER NOT NULL, checksum INTEGER NOT NULL, payload BLOB NOT NULL)""",
          """
          CREATE TABLE seen (
            peer TEXT NOT NULL, channel TEXT NOT NULL, epoch INTEGER NOT NULL,
            used_ns INTEGER NOT NULL, checksum INTEGER NOT NULL, ranges BLOB NOT NULL,
            PRIMARY KEY (peer, channel, epoch)) WITHOUT ROWID""",
          """
          CREATE TABLE dead_letters (
            id INTEGER PRIMARY KEY AUTOINCREMENT, direction INTEGER NOT NULL, peer TEXT NOT NULL,
            channel TEXT NOT NULL, cause TEXT NOT NULL, reason TEXT NOT NULL,
            delivered INTEGER NOT NULL, failed_ms INTEGER NOT NULL, epoch INTEGER NOT NULL,
            sequence INTEGER NOT NULL, checksum INTEGER NOT NULL, payload BLOB NOT NULL)""");

  /** No statement reads a message, so it is quick on any backlog, and passes over damage. */
  private static final List<String> VERSION_2 =
      List.of(
          "ALTER TABLE messages ADD COLUMN metadata BLOB",
          "ALTER TABLE messages ADD COLUMN replacement_key TEXT",
          "ALTER TABLE dead_letters ADD COLUMN metadata BLOB",
          """
          CREATE TABLE latest (
            id INTEGER PRIMARY KEY, queue INTEGER NOT NULL, replacement_key TEXT NOT NULL,
            cost INTEGER NOT NULL, UNIQUE (queue, replacement_key))""");

  private static final List<String> VERSION_3 =
      List.of(
          """
          CREATE TABLE open_keys (
            message INTEGER PRIMARY KEY, checksum INTEGER NOT NULL, key BLOB NOT NULL)""",
          """
          CREATE TABLE ended_keys (
            id INTEGER PRIMARY KEY, checksum INTEGER NOT NULL, key BLOB NOT NULL,
            reason TEXT NOT NULL, delivered INTEGER NOT NULL, detail TEXT NOT NULL)""");

  /** Temporary views live in the connection alone, and hide the tables of their names. */
  private static final List<String> VERSION_1_AS_CURRENT =
      List.of(
          "CREATE TEMP VIEW messages AS SELECT *, NULL AS metadata, NULL AS replacement_key FROM main.messages",
          "CREATE TEMP VIEW dead_letters AS SELECT *, NULL AS metadata FROM main.dead_letters",
          "CREATE TEMP VIEW latest (id, queue, replacement_key) AS SELECT 0, 0, '' WHERE FALSE");

  /** Step i turns version i into version i + 1. */
  static final List<List<String>> STEPS = List.of(VERSION_1, VERSION_2, VERSION_3);

  private Schema() {}

  /** Runs the steps that are missing, all or none. */
  static void migrate(SqlConnection sql, List<List<String>> steps) throws SQLException {
    int version = (int) sql.number("PRAGMA user_version");
    if (version == steps.size()) {
      return;
    }
    sql.transact(
        () -> {
          for (List<String> step : steps.subList(version, steps.size())) {
            for (String statement : step) {
              sql.run(statement);
            }
          }
          sql.run("PRAGMA user_version = " + steps.size());
        });
  }

  /** Lets a connection that only reads see the messages of an older format as present ones. */
  static void viewAsCurrent(SqlConnection sql) throws SQLException {
    if (sql.number("PRAGMA user_version") == 1) {
      for (String statement : VERSION_1_AS_CURRENT) {
        sql.run(statement);
      }
    }
  }
}
