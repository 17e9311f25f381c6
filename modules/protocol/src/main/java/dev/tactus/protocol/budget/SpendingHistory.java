package dev.tactus.protocol.budget;

import dev.tactus.protocol.api.SavedBudget;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** The bytes that were spent in the last period, in slots of equal length. */
final class SpendingHistory {
  private static final int SLOTS = 32;

  /** A rate is taken over at least this share of a slot, or a handshake would pass for one. */
  private static final double MIN_RATE_SLOTS = 1.0 / 32;

  private final long slotNs;

  /** The newest first. */
  private final long[] slots = new long[SLOTS];

  private long begunNs;
  private long newestSlot;

  SpendingHistory(long nowNs, long periodNs) {
    slotNs = periodNs / SLOTS;
    begunNs = nowNs;
  }

  /** Takes up what was saved at that time, unless it was for another period. */
  void restore(long savedNs, SavedBudget saved) {
    if (saved.slotNs() == slotNs && saved.slots().size() == SLOTS) {
      begunNs = savedNs - saved.watchedNs();
      newestSlot = saved.watchedNs() / slotNs;
      Arrays.setAll(slots, saved.slots()::get);
    }
  }

  /** Returns what to save, as if so many more bytes had just been spent. */
  SavedBudget save(long nowNs, long aheadBytes, long moreBytes) {
    advance(nowNs);
    List<Long> saved = new ArrayList<>(Arrays.stream(slots).boxed().toList());
    saved.set(0, slots[0] + moreBytes);
    return new SavedBudget(aheadBytes + moreBytes, slotNs, nowNs - begunNs, List.copyOf(saved), 0);
  }

  void add(long nowNs, long bytes) {
    advance(nowNs);
    slots[0] += bytes;
  }

  long spentBytes(long nowNs) {
    advance(nowNs);
    return Arrays.stream(slots).sum();
  }

  /** What a whole period takes, at the rate of this slot and the one before. */
  long forecastBytes(long nowNs) {
    advance(nowNs);
    double watchedSlots = (nowNs - begunNs) / (double) slotNs - Math.max(0, newestSlot - 1);
    return (long) (SLOTS * (slots[0] + slots[1]) / Math.max(MIN_RATE_SLOTS, watchedSlots));
  }

  private void advance(long nowNs) {
    long slot = (nowNs - begunNs) / slotNs;
    if (slot > newestSlot) {
      int passed = (int) Math.min(SLOTS, slot - newestSlot);
      System.arraycopy(slots, 0, slots, passed, SLOTS - passed);
      Arrays.fill(slots, 0, passed, 0);
      newestSlot = slot;
    }
  }
}
