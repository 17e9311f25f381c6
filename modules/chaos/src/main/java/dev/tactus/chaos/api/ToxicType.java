package dev.tactus.chaos.api;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tactus.chaos.proxy.ProxyProtocol;
import dev.tactus.chaos.proxy.Toxic;
import dev.tactus.faults.Faults;
import dev.tactus.faults.Trace;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** The types of toxic: what they act on, their attributes with defaults, and what those mean. */
enum ToxicType {
  NOOP(ProxyProtocol.BOTH, ""),
  LATENCY(ProxyProtocol.BOTH, "jitter latency"),
  BANDWIDTH(ProxyProtocol.BOTH, "queue rate"),
  TIMEOUT(ProxyProtocol.BOTH, "timeout"),
  LIMIT_DATA(ProxyProtocol.BOTH, "bytes"),
  PACKET_LOSS(ProxyProtocol.BOTH, "correlation loss_rate"),
  SLOW_CLOSE(ProxyProtocol.TCP, "delay"),
  RESET_PEER(ProxyProtocol.TCP, "timeout"),
  SLICER(ProxyProtocol.TCP, "average_size delay size_variation"),
  LOSS(ProxyProtocol.UDP, "burst probability"),
  DUPLICATE(ProxyProtocol.UDP, "probability"),
  REORDER(ProxyProtocol.UDP, "delay probability"),
  CORRUPT(ProxyProtocol.UDP, "probability"),
  MTU(ProxyProtocol.UDP, "bytes"),
  TRACE(ProxyProtocol.UDP, "file");

  private static final long DAY_MS = 86_400_000;

  private final ProxyProtocol protocol;
  private final String attributeNames;

  ToxicType(ProxyProtocol protocol, String attributeNames) {
    this.protocol = protocol;
    this.attributeNames = attributeNames;
  }

  /** Finds a type that means something on such a proxy. */
  static ToxicType of(String label, ProxyProtocol carried) {
    ToxicType type =
        Stream.of(values())
            .filter(each -> each.label().equals(label))
            .findFirst()
            .orElseThrow(() -> new ApiException(400, "invalid toxic type"));
    if (!type.protocol.overlaps(carried)) {
      throw new ApiException(
          400,
          "invalid toxic type: %s means something only for %s, and this is %s"
              .formatted(label, type.protocol, carried));
    }
    return type;
  }

  String label() {
    return name().toLowerCase(Locale.ROOT);
  }

  ObjectNode defaults(ProxyProtocol carried) {
    ObjectNode defaults = ApiResponse.JSON.createObjectNode();
    for (String name : List.of(attributeNames.split(" "))) {
      switch (name) {
        case "" -> {}
        case "file" -> defaults.put(name, "");
        case "burst" -> defaults.put(name, 1);
        case "queue" -> defaults.put(name, 1_000);
        default -> defaults.put(name, this == REORDER && name.equals("delay") ? 10 : 0);
      }
    }
    // A stream waits, and so needs no queue.
    return carried == ProxyProtocol.TCP ? defaults.without("queue") : defaults;
  }

  Toxic.Effect effect(ObjectNode values) {
    JsonFields attributes = new JsonFields("attributes", values);
    Faults none = Faults.NONE;
    double probability = attributes.number("probability", 0, 1);
    return switch (this) {
      case NOOP -> new Toxic.Noop();
      case LATENCY -> new Toxic.Latency(time(attributes, "latency"), time(attributes, "jitter"));
      case BANDWIDTH ->
          new Toxic.Bandwidth(
              Math.round(8_000 * attributes.number("rate", 0, 1_000_000_000_000L)),
              time(attributes, "queue"));
      case TIMEOUT -> new Toxic.Timeout(time(attributes, "timeout").toNanos());
      case LIMIT_DATA -> new Toxic.Limit((long) attributes.number("bytes", 0, Long.MAX_VALUE));
      case PACKET_LOSS ->
          new Toxic.PacketLoss(
              attributes.number("loss_rate", 0, 1), attributes.number("correlation", 0, 1));
      case SLOW_CLOSE -> new Toxic.SlowClose(time(attributes, "delay").toNanos());
      case RESET_PEER -> new Toxic.ResetPeer(time(attributes, "timeout").toNanos());
      case SLICER ->
          new Toxic.Slicer(
              (long) attributes.number("average_size", 0, Integer.MAX_VALUE),
              (long) attributes.number("size_variation", 0, Integer.MAX_VALUE),
              Math.round(1e3 * attributes.number("delay", 0, DAY_MS * 1_000)));
      case LOSS ->
          new Toxic.Link(
              none.withLoss(probability)
                  .withBurst(Math.max(1, attributes.number("burst", 1, 1_000_000_000))));
      case DUPLICATE -> new Toxic.Link(none.withDuplicate(probability));
      case REORDER ->
          new Toxic.Link(none.withReorder(probability).withReorderBy(time(attributes, "delay")));
      case CORRUPT -> new Toxic.Link(none.withCorrupt(probability));
      case MTU -> new Toxic.Mtu((long) attributes.number("bytes", 0, 65_535));
      case TRACE -> new Toxic.Link(none.withTrace(trace(attributes)));
    };
  }

  private static Duration time(JsonFields attributes, String name) {
    return Duration.ofNanos(Math.round(attributes.number(name, 0, DAY_MS) * 1e6));
  }

  /** The reader's messages quote the file, which the API's caller may have no right to see. */
  private static Trace trace(JsonFields attributes) {
    Path file = Path.of(attributes.text("file").orElseThrow(() -> ApiException.missing("file")));
    if (!Files.isRegularFile(file)) {
      throw ApiException.badBody("the proxy's host has no file " + file);
    }
    try {
      return Trace.read(file);
    } catch (IOException | IllegalArgumentException unreadable) {
      throw ApiException.badBody(file + " is not a trace; 'tactus plan --from FILE' says why");
    }
  }
}
