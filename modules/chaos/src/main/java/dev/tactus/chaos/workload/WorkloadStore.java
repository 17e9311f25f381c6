package dev.tactus.chaos.workload;

import dev.tactus.NodeBuilder;
import dev.tactus.chaos.history.HistoryEvent;
import dev.tactus.chaos.history.HistoryWriter;
import dev.tactus.chaos.history.MessageId;
import dev.tactus.store.DeadLetter;
import dev.tactus.store.Direction;
import dev.tactus.store.Store;
import dev.tactus.store.StoreStatus;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletionException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A workload's store. No other class needs {@code tactus-store}, so that stays optional.
 *
 * <p>Threads: any. This object's lock guards the position in the dead letters.
 */
final class WorkloadStore {
  private static final Logger LOG = LoggerFactory.getLogger(WorkloadStore.class);
  private static final int PAGE = 500;

  private final Store store;
  private long lastDeadLetter;

  WorkloadStore(NodeBuilder builder, Path folder) {
    // An evicted dead letter would leave its message's fate undecided.
    store = Store.builder(folder).maxDeadLetters(1_000_000).build();
    builder.store(store);
  }

  boolean isOutboxEmpty() {
    return isEmpty(Direction.OUTBOX);
  }

  boolean isInboxEmpty() {
    return isEmpty(Direction.INBOX);
  }

  /** Writes the dead letters that this run has not yet, and returns whether that leaves nothing. */
  synchronized boolean recordDeadLetters(HistoryWriter history) {
    StoreStatus before = store.status();
    try {
      List<DeadLetter> page;
      do {
        page = store.deadLetters(lastDeadLetter, PAGE).join();
        page.forEach(letter -> record(letter, history));
      } while (page.size() == PAGE);
    } catch (CompletionException | IllegalStateException unreadable) {
      LOG.debug("The dead letters cannot be read", unreadable);
      return false;
    }
    return before.backlogs().isEmpty() && before.deadLettersEvicted() == 0;
  }

  private void record(DeadLetter letter, HistoryWriter history) {
    store
        .deadLetterPayload(letter.id())
        .join()
        .map(WorkloadPayloads::id)
        .flatMap(MessageId::parse)
        .map(id -> new HistoryEvent.Dead(id, letter.reason().name(), letter.mayHaveBeenDelivered()))
        .ifPresent(history::write);
    lastDeadLetter = letter.id();
  }

  private boolean isEmpty(Direction direction) {
    return store.status().backlogs().stream().noneMatch(each -> each.direction() == direction);
  }
}
