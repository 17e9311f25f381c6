package dev.tactus.sidecar.core;

import dev.tactus.Message;
import dev.tactus.Node;
import dev.tactus.SendException;
import dev.tactus.SendOptions;
import dev.tactus.internal.idempotency.KeyedSender;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Passes clients' messages to the node.
 *
 * <p>Threads: its state belongs to the sidecar's loop, to which each outcome is handed back.
 */
public final class SendForwarder {
  private final Node node;
  private final Executor loop;
  private long inFlight;
  private boolean stopped;

  public SendForwarder(Node node, Executor loop) {
    this.node = node;
    this.loop = loop;
  }

  /**
   * Sends without waiting for room.
   *
   * @param outcome later gets null or the failure, unless the message is refused at once
   * @return the refusal, or null if the message was accepted
   * @throws IllegalArgumentException if a name is not allowed
   */
  public @Nullable SendException send(
      Destination to,
      byte[] payload,
      SendOptions options,
      Consumer<@Nullable SendException> outcome) {
    return stopped
        ? closed()
        : track(node.trySend(to.peer(), to.channel(), payload, options), outcome);
  }

  /** The same, with an idempotency key for the store to keep. */
  public @Nullable SendException send(
      Destination to,
      byte[] payload,
      SendOptions options,
      byte[] key,
      Consumer<@Nullable SendException> outcome) {
    KeyedSender keyed = KeyedSender.of(node);
    return stopped
        ? closed()
        : track(keyed.trySend(to.peer(), to.channel(), payload, options, key), outcome);
  }

  private @Nullable SendException track(
      CompletableFuture<Void> sent, Consumer<@Nullable SendException> outcome) {
    if (sent.isCompletedExceptionally()) {
      return sent.handle((done, failure) -> cause(failure)).join();
    }
    inFlight++;
    sent.whenCompleteAsync(
        (done, failure) -> {
          inFlight--;
          outcome.accept(failure == null ? null : cause(failure));
        },
        loop);
    return null;
  }

  /**
   * Calls any of these peers. The future completes on the loop, and cancelling it ends the call.
   */
  public CompletableFuture<Message> request(
      List<String> peers, String channel, byte[] payload, SendOptions options) {
    if (stopped) {
      return CompletableFuture.failedFuture(closed());
    }
    CompletableFuture<Message> call = node.requestAny(peers, channel, payload, options);
    inFlight++;
    CompletableFuture<Message> reply = new CompletableFuture<>();
    call.whenCompleteAsync(
        (message, failure) -> {
          inFlight--;
          if (failure == null) {
            reply.complete(message);
          } else {
            reply.completeExceptionally(cause(failure));
          }
        },
        loop);
    reply.whenComplete((message, failure) -> call.cancel(false));
    return reply;
  }

  /** Refuses all further messages. */
  public void stop() {
    stopped = true;
  }

  public boolean isIdle() {
    return inFlight == 0;
  }

  private static SendException closed() {
    return new SendException(SendException.Reason.CLOSED, false, "the sidecar is shutting down");
  }

  private static SendException cause(Throwable failure) {
    Throwable cause = failure instanceof CompletionException ? failure.getCause() : failure;
    return cause instanceof SendException known
        ? known
        : new SendException(SendException.Reason.CLOSED, true, String.valueOf(cause));
  }
}
