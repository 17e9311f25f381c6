package dev.tactus.sim.check;

/** The guarantees, in the order of their numbers. */
public enum Guarantee {
  ONLY_WHAT_WAS_SENT,
  ONCE_AND_IN_ORDER,
  SUCCESS_AFTER_THE_HANDLER,
  ONE_TRUE_OUTCOME,
  REPEATS_ARE_MARKED,
  QUIESCENCE,
  BOUNDED_QUEUES;

  void require(boolean holds, Object subject, String otherwise) {
    if (!holds) {
      throw new GuaranteeViolation(this, subject + " " + otherwise);
    }
  }
}
