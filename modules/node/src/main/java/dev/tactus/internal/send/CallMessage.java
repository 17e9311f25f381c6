package dev.tactus.internal.send;

import dev.tactus.SendException;
import dev.tactus.internal.io.NanoClock;
import dev.tactus.internal.spi.OutboundBatch;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A request or a reply. It holds room until it is released, and goes to the endpoint past any
 * store.
 *
 * <p>Threads: any may admit one. From then on it is the I/O thread's.
 */
public final class CallMessage extends OutboundBatch {
  private final AdmissionControl admission;
  private final ChannelAccount account;
  private Consumer<@Nullable SendException> listener = failure -> {};

  private CallMessage(
      AdmissionControl admission, ChannelAccount account, byte[] message, long nowNs) {
    super(message, null, 1, nowNs);
    this.admission = admission;
    this.account = account;
    setHasMetadata(true);
  }

  /**
   * Takes room for a message that begins with metadata. The array must not change from then on.
   *
   * @throws SendException if it is refused
   */
  public static CallMessage admit(
      AdmissionControl admission,
      String peer,
      String channel,
      byte[] message,
      long deadlineNs,
      boolean mayWait) {
    ChannelAccount account = admission.admitOne(peer, channel, message.length, deadlineNs, mayWait);
    CallMessage admitted = new CallMessage(admission, account, message, NanoClock.nowNs());
    admitted.expireAt(deadlineNs);
    return admitted;
  }

  /** Has the listener told of the outcome, from within the endpoint, which it must not call. */
  public void whenSettled(Consumer<@Nullable SendException> listener) {
    this.listener = listener;
  }

  /** Frees its room. It must be called once. */
  public void release() {
    admission.release(account, AdmissionControl.cost(bytes().length));
  }

  @Override
  public String peer() {
    return account.peer;
  }

  @Override
  public String channel() {
    return account.channel;
  }

  @Override
  public void settle(int from, int to, @Nullable SendException failure) {
    listener.accept(failure);
  }
}
