package dev.tactus.sim.world;

import dev.tactus.protocol.api.MessageBatch;
import dev.tactus.protocol.api.RetryPolicy;
import dev.tactus.protocol.api.Time;
import dev.tactus.sim.check.Label;
import dev.tactus.sim.check.Payloads;
import java.util.Arrays;
import java.util.List;

/** A parcel that knows its messages. */
final class Batch extends MessageBatch {
  /** What the sender of stored messages asks of their receiver. */
  static final RetryPolicy STORED = new RetryPolicy(5, Time.SECOND);

  private final List<Message> messages;
  private int open;

  private Batch(byte[] bytes, int[] ends, List<Message> messages, long submittedNs) {
    super(bytes, ends, ends.length, submittedNs);
    this.messages = messages;
    this.open = ends.length;
  }

  /** Packs consecutive messages of one flow, which have the first one's deadline and worth. */
  static Batch of(List<Message> messages, Incarnation process, boolean again) {
    int[] ends = new int[messages.size()];
    int length = 0;
    for (int i = 0; i < ends.length; i++) {
      length += messages.get(i).size();
      ends[i] = length;
    }
    byte[] bytes = new byte[length];
    for (int i = 0; i < ends.length; i++) {
      Message message = messages.get(i);
      Payloads.write(message.number(), bytes, ends[i] - message.size(), message.size());
    }
    Batch batch = new Batch(bytes, ends, messages, process.clockNs());
    Message first = messages.get(0);
    batch.valueAt(first.worth);
    if (first.sent.deadlineNs() != Time.NEVER) {
      long leftNs = Math.max(0, first.sent.deadlineNs() - process.world.nowNs());
      batch.expireAt(process.clockNs() + leftNs);
    }
    Label id = first.storedAs;
    if (id != null) {
      batch.identify(new Identity(id.epoch(), id.sequence(), again));
      batch.retryBy(STORED);
    }
    return batch;
  }

  /** Returns a message that now has its outcome. After the last, the bytes are put to other use. */
  Message end(int index) {
    if (--open == 0) {
      Arrays.fill(bytes(), (byte) 0xee);
    }
    return messages.get(index);
  }
}
