package dev.tactus.internal.send;

import dev.tactus.BulkSender;
import dev.tactus.protocol.wire.Metadata;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;

/** A bulk sender that puts the same metadata in front of each message. Any thread may use it. */
final class MetadataSender implements BulkSender {
  private final BulkSender sender;
  private final byte[] metadata;

  MetadataSender(BulkSender sender, byte[] metadata) {
    this.sender = sender;
    this.metadata = metadata;
  }

  @Override
  public void send(byte[] bytes, int offset, int length) {
    sender.send(message(bytes, offset, length));
  }

  @Override
  public boolean trySend(byte[] bytes, int offset, int length) {
    byte[] message = message(bytes, offset, length);
    return sender.trySend(message, 0, message.length);
  }

  @Override
  public Burst burst() {
    Burst burst = sender.burst();
    return new Burst() {
      @Override
      public void send(byte[] bytes, int offset, int length) {
        burst.send(message(bytes, offset, length));
      }

      @Override
      public void close() {
        burst.close();
      }
    };
  }

  @Override
  public CompletableFuture<Void> flush() {
    return sender.flush();
  }

  @Override
  public BulkSender onFailure(FailureListener listener) {
    sender.onFailure(listener);
    return this;
  }

  @Override
  public long sent() {
    return sender.sent();
  }

  @Override
  public long confirmed() {
    return sender.confirmed();
  }

  @Override
  public long failed() {
    return sender.failed();
  }

  private byte[] message(byte[] bytes, int offset, int length) {
    Objects.checkFromIndexSize(offset, length, bytes.length);
    return Metadata.prepend(metadata, bytes, offset, length);
  }
}
