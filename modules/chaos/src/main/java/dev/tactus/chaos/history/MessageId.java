package dev.tactus.chaos.history;

import java.util.Optional;

/**
 * The name that a workload gives a message and writes into its payload, so that the checker relies
 * on nothing that the protocol says.
 *
 * @param number rises within its flow, from 1
 */
public record MessageId(Flow flow, long number) {
  /** The messages of one run of a sender, to one receiver on one channel. */
  public record Flow(String sender, String run, String receiver, String channel) {}

  /** Reads {@code sender/run/receiver/channel/number}. No name can hold a slash. */
  public static Optional<MessageId> parse(String text) {
    String[] parts = text.split("/", -1);
    if (parts.length != 5) {
      return Optional.empty();
    }
    try {
      Flow flow = new Flow(parts[0], parts[1], parts[2], parts[3]);
      return Optional.of(new MessageId(flow, Long.parseLong(parts[4])));
    } catch (NumberFormatException notNumbered) {
      return Optional.empty();
    }
  }

  @Override
  public String toString() {
    return String.join("/", flow.sender, flow.run, flow.receiver, flow.channel, "" + number);
  }
}
