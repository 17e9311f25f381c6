package dev.tactus.internal.ledger;

import dev.tactus.Ledger;
import dev.tactus.LinkStats;
import dev.tactus.PathStats;
import dev.tactus.PeerLedger;
import io.netty.util.NetUtil;
import java.net.InetSocketAddress;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Function;

/** Writes the ledger as JSON. It is too little to make every user depend on a JSON library. */
final class LedgerJson {
  private final StringBuilder out = new StringBuilder();

  private LedgerJson() {}

  static String of(Ledger ledger) {
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put("peers", byName(ledger.peers(), LedgerJson::fields));
    fields.put("links", byName(ledger.links(), LedgerJson::fields));
    fields.put("datagramsDropped", ledger.datagramsDropped());
    fields.put("transport", ledger.transport());
    fields.put("segmentationOffload", ledger.segmentationOffload());
    LedgerMetric.OF_NODE.forEach(metric -> fields.put(metric.key(), metric.value().apply(ledger)));
    return new LedgerJson().value(fields).out.toString();
  }

  static String of(PeerLedger peer) {
    return new LedgerJson().value(fields(peer)).out.toString();
  }

  static String of(PathStats path) {
    return new LedgerJson().value(fields(path)).out.toString();
  }

  static String of(LinkStats link) {
    return new LedgerJson().value(fields(link)).out.toString();
  }

  private static <T> Map<String, Object> byName(Map<String, T> parts, Function<T, Object> fields) {
    Map<String, Object> objects = new LinkedHashMap<>();
    parts.forEach((name, part) -> objects.put(name, fields.apply(part)));
    return objects;
  }

  private static Map<String, Object> fields(PeerLedger peer) {
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put("state", LedgerKeys.of(peer.state()));
    fields.put("address", peer.address().map(LedgerJson::address).orElse(""));
    fields.put("trouble", peer.trouble().orElse(""));
    LedgerMetric.OF_PEER.forEach(metric -> fields.put(metric.key(), metric.value().apply(peer)));
    fields.put("datagramsByPurpose", peer.datagramsByPurpose());
    fields.put("bytesByPurpose", peer.bytesByPurpose());
    fields.put("reason", peer.reason());
    fields.put("paths", byName(peer.paths(), LedgerJson::fields));
    return fields;
  }

  private static Map<String, Object> fields(PathStats path) {
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put("state", LedgerKeys.of(path.state()));
    fields.put("address", path.address().map(LedgerJson::address).orElse(""));
    LedgerMetric.OF_PATH.forEach(metric -> fields.put(metric.key(), metric.value().apply(path)));
    return fields;
  }

  private static Map<String, Object> fields(LinkStats link) {
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put("up", link.up());
    LedgerMetric.OF_LINK.forEach(metric -> fields.put(metric.key(), metric.value().apply(link)));
    return fields;
  }

  private static String address(InetSocketAddress address) {
    return NetUtil.toSocketAddressString(
        NetUtil.toAddressString(address.getAddress()), address.getPort());
  }

  private LedgerJson value(Object value) {
    if (value instanceof Map<?, ?> object) {
      object(object);
    } else if (value instanceof String text) {
      string(text);
    } else if (value instanceof Double number && !Double.isFinite(number)) {
      out.append(number.isNaN() ? "null" : "\"infinite\"");
    } else {
      out.append(value);
    }
    return this;
  }

  private void object(Map<?, ?> object) {
    out.append('{');
    String separator = "";
    for (Map.Entry<?, ?> field : object.entrySet()) {
      out.append(separator);
      string(field.getKey().toString());
      out.append(": ");
      value(field.getValue());
      separator = ", ";
    }
    out.append('}');
  }

  /** Escapes all but plain ASCII, so that the text is safe in any encoding and inside a page. */
  private void string(String text) {
    out.append('"');
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (c == '"' || c == '\\') {
        out.append('\\').append(c);
      } else if (c < ' ' || c > '~' || c == '<') {
        out.append(String.format("\\u%04x", (int) c));
      } else {
        out.append(c);
      }
    }
    out.append('"');
  }
}
