package dev.tactus.protocol.wire;

import dev.tactus.protocol.api.BudgetTerms;
import dev.tactus.protocol.api.Time;

/**
 * Tells a peer of our budget, so that what it sends fits too. A greeting holds the same fields.
 *
 * @param terms with the shortest heartbeat period toward this peer
 * @param aheadBytes how far spending is ahead of its pace
 */
public record BudgetFrame(BudgetTerms terms, long aheadBytes) {
  private static final int MAX_PERIOD_SECONDS = 366 * 86_400;

  /** Reads what follows the length. Bytes after the known fields are ignored. */
  public static BudgetFrame read(WireReader in) throws MalformedException {
    long bytes = in.varint();
    long periodNs = in.varintUpTo(MAX_PERIOD_SECONDS) * Time.SECOND;
    long heartbeatMs = in.varintUpTo((int) (BudgetTerms.MAX_HEARTBEAT_NS / Time.MILLISECOND));
    if (bytes == 0 || periodNs == 0) {
      throw new MalformedException("an empty budget");
    }
    return new BudgetFrame(
        new BudgetTerms(bytes, periodNs, heartbeatMs * Time.MILLISECOND), in.varint());
  }

  /** Writes it as a frame, or as a field of a greeting, of this type. */
  public void write(WireWriter out, int type) {
    out.u8(type);
    for (long number : numbers()) {
      out.varint(number);
    }
  }

  /** Returns the numbers that follow the type, of which the first is the others' length. */
  public long[] numbers() {
    // The period is rounded up, so that the peer asks for no more than we will send.
    long heartbeatMs = (terms.heartbeatNs() + Time.MILLISECOND - 1) / Time.MILLISECOND;
    long[] numbers = {0, terms.bytes(), terms.periodNs() / Time.SECOND, heartbeatMs, aheadBytes};
    for (int i = 1; i < numbers.length; i++) {
      numbers[0] += WireWriter.sizeOf(numbers[i]);
    }
    return numbers;
  }
}
