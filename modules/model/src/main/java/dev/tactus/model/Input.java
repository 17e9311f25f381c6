package dev.tactus.model;

import java.util.function.ToDoubleFunction;

/** The numbers in a {@link Situation}, any of which may be misjudged. */
public enum Input {
  /** τ, the one-way delay. */
  DELAY(Conditions.MAX_DELAY),
  /** γ, the chance that a datagram is lost. */
  LOSS_RATE(1),
  /** αp, the chance that the sender never crashes. */
  SENDER_NEVER_CRASHES(1),
  /** αq, the chance that the receiver never crashes. */
  RECEIVER_NEVER_CRASHES(1),
  /** βp, the sender's chance to crash in each round. */
  SENDER_CRASH_RATE(1),
  /** βq, the receiver's chance to crash in each round. */
  RECEIVER_CRASH_RATE(1),
  /** σ, the invocations per round and process. */
  SEND_RATE(Double.POSITIVE_INFINITY),
  /** c-send, the price of a datagram. */
  SEND_PRICE(Double.POSITIVE_INFINITY),
  /** c-wait, the price of one message waiting one round. */
  WAIT_PRICE(Double.POSITIVE_INFINITY);

  private final double highest;

  Input(double highest) {
    this.highest = highest;
  }

  /** Returns the top of this input's range, which starts at 0. */
  public double highest() {
    return highest;
  }

  /** Returns this input's value. */
  public double in(Situation situation) {
    Conditions conditions = situation.conditions();
    return switch (this) {
      case DELAY -> conditions.delay();
      case LOSS_RATE -> conditions.lossRate();
      case SENDER_NEVER_CRASHES -> conditions.sender().neverCrashes();
      case RECEIVER_NEVER_CRASHES -> conditions.receiver().neverCrashes();
      case SENDER_CRASH_RATE -> conditions.sender().crashRate();
      case RECEIVER_CRASH_RATE -> conditions.receiver().crashRate();
      case SEND_RATE -> situation.sendRate();
      case SEND_PRICE -> situation.prices().perDatagram();
      case WAIT_PRICE -> situation.prices().perWaitMs();
    };
  }

  /** Returns the situation with this input at {@code value}, and all else the same. */
  Situation change(Situation situation, double value) {
    ToDoubleFunction<Input> now = input -> input == this ? value : input.in(situation);
    return new Situation(
        new Conditions(
            now.applyAsDouble(DELAY),
            now.applyAsDouble(LOSS_RATE),
            new Lifetime(
                now.applyAsDouble(SENDER_NEVER_CRASHES), now.applyAsDouble(SENDER_CRASH_RATE)),
            new Lifetime(
                now.applyAsDouble(RECEIVER_NEVER_CRASHES), now.applyAsDouble(RECEIVER_CRASH_RATE))),
        now.applyAsDouble(SEND_RATE),
        new Prices(
            now.applyAsDouble(SEND_PRICE),
            situation.prices().perByte(),
            now.applyAsDouble(WAIT_PRICE)));
  }
}
