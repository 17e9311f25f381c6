package dev.tactus.cli.plan;

import dev.tactus.model.Input;

/** The flag and the JSON key of each input of the model. */
final class InputNames {
  private InputNames() {}

  /** Returns the flag, without its dashes. */
  static String flag(Input input) {
    return switch (input) {
      case DELAY -> "tau";
      case LOSS_RATE -> "gamma";
      case SENDER_NEVER_CRASHES -> "alpha-p";
      case RECEIVER_NEVER_CRASHES -> "alpha-q";
      case SENDER_CRASH_RATE -> "beta-p";
      case RECEIVER_CRASH_RATE -> "beta-q";
      case SEND_RATE -> "sigma";
      case SEND_PRICE -> "c-send";
      case WAIT_PRICE -> "c-wait";
    };
  }

  /** Returns the JSON key, which is the flag in camel case. */
  static String key(Input input) {
    String flag = flag(input);
    int dash = flag.indexOf('-');
    return dash < 0
        ? flag
        : flag.substring(0, dash)
            + Character.toUpperCase(flag.charAt(dash + 1))
            + flag.substring(dash + 2);
  }
}
