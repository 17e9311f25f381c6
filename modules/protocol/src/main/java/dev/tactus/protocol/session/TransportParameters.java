package dev.tactus.protocol.session;

import dev.tactus.protocol.api.Capabilities;
import dev.tactus.protocol.api.Capability;
import dev.tactus.protocol.api.EndpointSettings;
import dev.tactus.protocol.api.Limits;
import dev.tactus.protocol.api.StrategyKind;
import dev.tactus.protocol.wire.BudgetFrame;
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
 * @param capabilities what this side offers; in a {@link Session.Terms}, what both sides have
 * @param budget this side's, so that not even the first datagrams of a session exceed it
 */
public record TransportParameters(
    long incarnation,
    long generation,
    StrategyKind strategy,
    int messageBytes,
    int channels,
    int initialCredit,
    @Nullable LastReceived lastReceived,
    Capabilities capabilities,
    @Nullable BudgetFrame budget) {

  /** The type of the optional field that holds {@link #lastReceived}. */
  private static final int LAST_RECEIVED = 1;

  /** The type of the one that holds {@link #budget}. */
  private static final int BUDGET = 7;

  public TransportParameters(
      long incarnation,
      long generation,
      StrategyKind strategy,
      int messageBytes,
      int channels,
      int initialCredit) {
    this(
        incarnation,
        generation,
        strategy,
        messageBytes,
        channels,
        initialCredit,
        null,
        Capabilities.NONE,
        null);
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
        limits.firstCredit(),
        null,
        settings.capabilities(),
        null);
  }

  /** In a session's terms, whether both ends have the capability. */
  public boolean has(Capability capability) {
    return capabilities.has(capability);
  }

  public TransportParameters with(@Nullable LastReceived packet) {
    return new TransportParameters(
        incarnation,
        generation,
        strategy,
        messageBytes,
        channels,
        initialCredit,
        packet,
        capabilities,
        budget);
  }

  public TransportParameters withBudget(@Nullable BudgetFrame stated) {
    return new TransportParameters(
        incarnation,
        generation,
        strategy,
        messageBytes,
        channels,
        initialCredit,
        lastReceived,
        capabilities,
        stated);
  }

  /** Returns these with the session's generation, and only what the other side offers too. */
  TransportParameters agreedWith(TransportParameters other, long agreed) {
    Capabilities shared = other.capabilities.sharedWith(capabilities);
    return new TransportParameters(
        incarnation,
        agreed,
        strategy,
        messageBytes,
        channels,
        initialCredit,
        lastReceived,
        shared,
        budget);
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
    if (budget != null) {
      budget.write(out, BUDGET);
    }
    for (Capability capability : capabilities.toList()) {
      out.varint(capability.type()).varint(0);
    }
    return out;
  }

  /** Reads transport parameters. A later version may add fields after it, and strategies. */
  static TransportParameters read(WireReader in) throws MalformedException {
    long incarnation = in.u64();
    long generation = Math.min(in.varint(), WireWriter.MAX_VARINT / 2);
    int named = in.u8();
    StrategyKind[] known = StrategyKind.values();
    StrategyKind strategy = named < known.length ? known[named] : StrategyKind.AUTO;
    int messageBytes = in.varintUpTo(Integer.MAX_VALUE);
    int channels = in.varintUpTo(Integer.MAX_VALUE);
    int credit = in.varintUpTo(Integer.MAX_VALUE);
    OptionalFields fields = new OptionalFields();
    while (in.remaining() > 0) {
      fields.readNext(in);
    }
    return new TransportParameters(
        incarnation,
        generation,
        strategy,
        messageBytes,
        channels,
        credit,
        fields.lastReceived,
        fields.capabilities,
        fields.budget);
  }

  /** Each is a type, a length and a value. What cannot be read as such is ignored. */
  private static final class OptionalFields {
    private @Nullable LastReceived lastReceived;
    private @Nullable BudgetFrame budget;
    private Capabilities capabilities = Capabilities.NONE;

    void readNext(WireReader in) throws MalformedException {
      try {
        long type = in.varint();
        WireReader value = in.extension();
        if (type == LAST_RECEIVED && lastReceived == null) {
          lastReceived = LastReceived.read(value);
        } else if (type == BUDGET) {
          budget = BudgetFrame.read(value);
        }
        for (Capability capability : Capability.values()) {
          if (capability.type() == type) {
            capabilities = capabilities.with(capability);
          }
        }
      } catch (MalformedException unreadable) {
        in.skip(in.remaining());
      }
    }
  }
}
