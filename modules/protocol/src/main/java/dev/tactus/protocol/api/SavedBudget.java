package dev.tactus.protocol.api;

import java.util.List;

/**
 * What a budget must remember across a restart. Stores keep these numbers.
 *
 * @param aheadBytes how far spending was ahead of its pace
 * @param slotNs the length of each slot of the history
 * @param watchedNs how long spending had been counted, from the start of a slot
 * @param slots the bytes that were spent in each slot, the newest first
 * @param ageNs how long ago all that was so
 */
public record SavedBudget(
    long aheadBytes, long slotNs, long watchedNs, List<Long> slots, long ageNs) {

  public SavedBudget withAge(long elapsedNs) {
    return new SavedBudget(aheadBytes, slotNs, watchedNs, slots, elapsedNs);
  }
}
