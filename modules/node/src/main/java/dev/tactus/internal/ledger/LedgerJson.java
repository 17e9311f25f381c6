package dev.tactus.internal.ledger;

import dev.tactus.Ledger;
import dev.tactus.PeerLedger;
import io.netty.util.NetUtil;
import java.net.InetSocketAddress;
import java.util.LinkedHashMap;
import java.util.Map;

/** Writes the ledger as JSON. It is too little to make every user depend on a JSON library. */
final class LedgerJson {
  private final StringBuilder out = new StringBuilder();

  private LedgerJson() {}

  static String of(Ledger ledger) {
    Map<String, Object> peers = new LinkedHashMap<>();
    ledger.peers().forEach((name, peer) -> peers.put(name, fields(peer)));
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put("peers", peers);
    fields.put("datagramsDropped", ledger.datagramsDropped());
    fields.put("transport", ledger.transport());
    fields.put("segmentationOffload", ledger.segmentationOffload());
    LedgerMetric.OF_NODE.forEach(metric -> fields.put(metric.key(), metric.value().apply(ledger)));
    return new LedgerJson().value(fields).out.toString();
  }

  static String of(PeerLedger peer) {
    return new LedgerJson().value(fields(peer)).out.toString();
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
