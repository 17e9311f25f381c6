package dev.tactus.protocol.api;

import java.util.Arrays;
import java.util.List;

/**
 * An immutable set of {@link Capability}.
 *
 * @param bits one for each capability, by its ordinal
 */
public record Capabilities(int bits) {
  public static final Capabilities NONE = new Capabilities(0);
  public static final Capabilities ALL = new Capabilities((1 << Capability.values().length) - 1);

  public boolean has(Capability capability) {
    return (bits & bit(capability)) != 0;
  }

  public Capabilities with(Capability capability) {
    return new Capabilities(bits | bit(capability));
  }

  public Capabilities without(Capability capability) {
    return new Capabilities(bits & ~bit(capability));
  }

  /** Returns those that the other has too. Sessions that have them all share this instance. */
  public Capabilities sharedWith(Capabilities other) {
    return (bits & other.bits) == bits ? this : new Capabilities(bits & other.bits);
  }

  public List<Capability> toList() {
    return Arrays.stream(Capability.values()).filter(this::has).toList();
  }

  @Override
  public String toString() {
    return toList().toString();
  }

  private static int bit(Capability capability) {
    return 1 << capability.ordinal();
  }
}
