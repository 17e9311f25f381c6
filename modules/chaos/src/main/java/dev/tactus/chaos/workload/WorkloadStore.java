package dev.tactus.chaos.workload;

import dev.tactus.NodeBuilder;
import dev.tactus.store.Direction;
import dev.tactus.store.Store;
import java.nio.file.Path;

/** A workload's store. No other class needs {@code tactus-store}, so that stays optional. */
final class WorkloadStore {
  private final Store store;

  WorkloadStore(NodeBuilder builder, Path folder) {
    store = Store.at(folder);
    builder.store(store);
  }

  boolean isOutboxEmpty() {
    return isEmpty(Direction.OUTBOX);
  }

  boolean isInboxEmpty() {
    return isEmpty(Direction.INBOX);
  }

  private boolean isEmpty(Direction direction) {
    return store.status().backlogs().stream().noneMatch(each -> each.direction() == direction);
  }
}
