package dev.tactus.sidecar.mailbox;

import dev.tactus.Message;
import dev.tactus.PendingMessage;
import org.jspecify.annotations.Nullable;

/** A message in the mailbox: waiting in its stream, or held by a taker. */
public final class Letter {
  final PendingMessage message;
  final Stream stream;
  final long serial;
  final long arrivedNs = System.nanoTime();
  @Nullable Taker holder;

  /** Its id, once a client was told to confirm it by that. */
  @Nullable String receipt;

  boolean returned;
  boolean settled;

  Letter(PendingMessage message, Stream stream, long serial) {
    this.message = message;
    this.stream = stream;
    this.serial = serial;
  }

  public Message message() {
    return message;
  }

  /** Says whether a client of this process or of an earlier one may have seen it. */
  public boolean redelivered() {
    return returned || message.redelivered();
  }
}
