package dev.tactus.store;

import dev.tactus.Storage;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/**
 * A folder in which a node keeps its messages through a crash. Any thread may use it.
 *
 * <pre>{@code
 * Store store = Store.at(Path.of("data"));
 * try (Node node = Node.builder("orders").store(store).peer("billing", address).start()) {
 *   node.send("billing", "invoices", bytes, SendOptions.DEFAULT.untilStored()).join();
 * }
 * }</pre>
 *
 * <p>The node opens and closes it. While no node has it open, its methods throw an {@link
 * IllegalStateException}. Their futures fail with an {@link java.io.UncheckedIOException} if the
 * disk does.
 */
public interface Store extends Storage {
  /** Describes a store in this folder, with the defaults of {@link StoreBuilder}. */
  static Store at(Path folder) {
    return builder(folder).build();
  }

  /** Starts to describe a store in this folder, which is made if it is missing. */
  static StoreBuilder builder(Path folder) {
    return new StoreBuilder(folder);
  }

  /** Returns what it holds. This does not touch the disk. */
  StoreStatus status();

  /**
   * Lists dead letters, oldest first.
   *
   * @param afterId the last id of the previous page, or 0
   * @param limit the most to list, from 1 to 1,000
   * @throws IllegalArgumentException if the limit is out of range
   */
  CompletableFuture<List<DeadLetter>> deadLetters(long afterId, int limit);

  /** Reads a dead letter's payload, if there is one of this id. */
  CompletableFuture<Optional<byte[]>> deadLetterPayload(long id);

  /**
   * Puts a dead letter back at the end of its channel, with no deadline. An incoming one keeps its
   * message id; an outgoing one gets a new one.
   *
   * @return whether there was one of this id. It fails with an {@link IllegalStateException} if the
   *     letter is damaged, or there is no room for it.
   */
  CompletableFuture<Boolean> resendDeadLetter(long id);

  /** Deletes a dead letter, and says whether there was one of this id. */
  CompletableFuture<Boolean> dropDeadLetter(long id);

  /**
   * Deletes the outbox of a peer that will not return, and says how many messages that was. Remove
   * the peer from the node first: messages that are being sent, or that a caller waits for, stay.
   * An unlisted peer that has not called since the start is forgotten.
   */
  CompletableFuture<Long> discardOutbox(String peer);
}
