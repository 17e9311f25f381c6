package dev.tactus.sim.check;

/** The causes that a failed send may name. */
public enum FailureCause {
  EXPIRED,
  NOT_WORTH_IT,
  REJECTED,
  TOO_LARGE,
  TOO_MANY_CHANNELS,
  UNKNOWN_PEER,
  CLOSED,
  REPLACED,
  UNSUPPORTED
}
