package dev.tactus.protocol.session;

import dev.tactus.protocol.api.EndpointSettings;
import dev.tactus.protocol.api.Limits;
import dev.tactus.protocol.api.StrategyKind;
import dev.tactus.protocol.wire.MalformedException;
import dev.tactus.protocol.wire.WireReader;
import dev.tactus.protocol.wire.WireWriter;
import org.jspecify.annotations.Nullable;

/**
 * What each side says of itself in the handshake.
 *
 * @param incarnation changes whenever this side has lost its memory of the other
 * @param generation counts the sessions between the two, so that both pick the same of two rivals
 * @param strategy the strategy that this side's user named
 * @param initialCredit the credit that each stream toward this side starts with
 * @param lastReceived the newest packet that this side has had from the other, if any
 */
public record TransportParameters(
    long incarnation,
    long generation,
    StrategyKind strategy,
    int messageBytes,
    int channels,
    int initialCredit,
    @Nullable LastReceived lastReceived) {

  /** The type of the optional field that holds {@link #lastReceived}. */
  private static final int LAST_RECEIVED = 1;

  public TransportParameters(
      long incarnation,
      long generation,
      StrategyKind strategy,
      int messageBytes,
      int channels,
      int initialCredit) {
    this(incarnation, generation, strategy, messageBytes, channels, initialCredit, null);
  }

  public static TransportParameters of(
      EndpointSettings settings, long incarnation, long generation) {
    Limits limits = settings.limits();
    StrategyKind strategy = settings.policy().strategy();
    return new TransportParameters(
        incarnation,
        generation,
        strategy,
        limits.largestAcceptable(),
        limits.channels(),
        limits.firstCredit());
  }

  public TransportParameters with(@Nullable LastReceived packet) {
    return new TransportParameters(
        incarnation, generation, strategy, messageBytes, channels, initialCredit, packet);
  }

  TransportParameters inGeneration(long agreed) {
    return new TransportParameters(
        incarnation, agreed, strategy, messageBytes, channels, initialCredit, lastReceived);
  }

  WireWriter write(WireWriter out) {
    out.u64(incarnation)
        .varint(generation)
        .u8(strategy.ordinal())
        .varint(messageBytes)
        .varint(channels)
        .varint(initialCredit);
    if (lastReceived != null) {
      byte[] value = lastReceived.encode();
      out.varint(LAST_RECEIVED).varint(value.length).bytes(value);
    }
    return out;
  }

  /** Reads transport parameters. A later version may add fields after it, and strategies. */
  static TransportParameters read(WireReader in) throws MalformedException {
    long incarnation = in.u64();
    long generation = Math.min(in.varint(), WireWriter.MAX_VARINT / 2);
    int named = in.u8();
    StrategyKind[] known = StrategyKind.values();
    return new TransportParameters(
        incarnation,
        generation,
        named < known.length ? known[named] : StrategyKind.AUTO,
        in.varintUpTo(Integer.MAX_VALUE),
        in.varintUpTo(Integer.MAX_VALUE),
        in.varintUpTo(Integer.MAX_VALUE),
        readLastReceived(in));
  }

  /** Optional fields are a type, a length and a value. What cannot be read as such is ignored. */
  private static @Nullable LastReceived readLastReceived(WireReader in) {
    try {
      while (in.remaining() > 0) {
        long type = in.varint();
        WireReader value = in.extension();
        if (type == LAST_RECEIVED) {
          return LastReceived.read(value);
        }
      }
      return null;
    } catch (MalformedException unreadable) {
      return null;
    }
  }
}
