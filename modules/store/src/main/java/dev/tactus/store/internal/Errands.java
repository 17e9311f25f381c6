package dev.tactus.store.internal;

import dev.tactus.internal.threads.UserCode;
import dev.tactus.protocol.api.Time;
import dev.tactus.store.DeadLetter;
import dev.tactus.store.internal.disk.Address;
import dev.tactus.store.internal.disk.Database;
import dev.tactus.store.internal.disk.DeadLetters;
import dev.tactus.store.internal.disk.Entry;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** What an operator asks of a running store. Each runs on the clerk's thread, between rounds. */
final class Errands {
  @FunctionalInterface
  private interface Errand<T> {
    T run() throws SQLException;
  }

  private final Desk desk;
  private final Lines lines;
  private final Database database;

  Errands(Desk desk, Lines lines) {
    this.desk = desk;
    this.lines = lines;
    database = desk.database;
  }

  CompletableFuture<List<DeadLetter>> list(long afterId, int limit) {
    return post(() -> List.copyOf(database.deadLetters.list(afterId, limit)));
  }

  CompletableFuture<Optional<byte[]>> payload(long id) {
    return post(() -> database.deadLetters.find(id).map(DeadLetters.Whole::payload));
  }

  CompletableFuture<Boolean> drop(long id) {
    return post(
        () -> {
          Optional<DeadLetter> letter = database.deadLetters.findHead(id);
          if (letter.isPresent()) {
            Transaction transaction = new Transaction(desk);
            transaction.commit(() -> desk.retention.remove(transaction, letter.get()));
            desk.host().roomFreed().run();
          }
          return letter.isPresent();
        });
  }

  CompletableFuture<Boolean> resend(long id) {
    return post(
        () -> {
          Optional<DeadLetters.Whole> letter = database.deadLetters.find(id);
          if (letter.isPresent()) {
            resend(letter.get());
          }
          return letter.isPresent();
        });
  }

  CompletableFuture<Long> discard(String peer) {
    return post(
        () -> {
          long messages = 0;
          for (OutLine line : lines.outgoing()) {
            if (line.address.peer().equals(peer) && !line.hasCallers()) {
              messages += discard(line);
            }
          }
          desk.host().roomFreed().run();
          return messages;
        });
  }

  private long discard(OutLine line) throws SQLException {
    long messages = 0;
    desk.active.add(line);
    while (line.hasUnread()) {
      messages += line.discardSome();
      Transaction transaction = new Transaction(desk);
      transaction.commit(() -> line.write(transaction, List.of()));
    }
    return messages;
  }

  private void resend(DeadLetters.Whole letter) throws SQLException {
    DeadLetter head = letter.head();
    if (!letter.intact()) {
      throw new IllegalStateException(
          "dead letter " + head.id() + " is damaged, and cannot be resent");
    }
    Address address = Address.of(head);
    Line line = lines.open(address);
    // A retained letter has its room in the channel already.
    if (line == null
        || (desk.holdings.room(address) < 0 && !desk.retention.retains(head.reason()))) {
      throw new IllegalStateException("the store has no room for more of " + address.describe());
    }
    long epoch = line instanceof OutLine ? desk.epochs.current() : letter.epoch();
    long sequence = line instanceof OutLine out ? out.takeSequence() : letter.sequence();
    Entry entry =
        new Entry(
            line.takePosition(),
            epoch,
            sequence,
            desk.clock.nowNs(),
            Time.NEVER,
            Double.POSITIVE_INFINITY,
            head.mayHaveBeenDelivered(),
            letter.payload());
    Transaction transaction = new Transaction(desk);
    transaction.commit(
        () -> {
          desk.retention.remove(transaction, head);
          line.write(transaction, List.of(entry));
        });
  }

  private <T> CompletableFuture<T> post(Errand<T> errand) {
    CompletableFuture<T> answer = new CompletableFuture<>();
    if (!desk.mailbox.post(() -> desk.host().callbacks().execute(attempt(errand, answer)))) {
      answer.completeExceptionally(new IllegalStateException("the store's node is closed"));
    }
    return answer;
  }

  /** Runs the errand, and returns what gives its answer. */
  private <T> Runnable attempt(Errand<T> errand, CompletableFuture<T> answer) {
    desk.watchdog.onStep();
    try {
      T result = errand.run();
      return () -> UserCode.succeed(answer, result);
    } catch (SQLException e) {
      String words = desk.onFailure(e);
      return () -> UserCode.fail(answer, new UncheckedIOException(words, new IOException(e)));
    } catch (RuntimeException | Error e) {
      database.recover();
      return () -> UserCode.fail(answer, e);
    }
  }
}
