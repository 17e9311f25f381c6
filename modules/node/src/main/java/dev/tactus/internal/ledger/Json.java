package dev.tactus.internal.ledger;

import dev.tactus.Ledger;
import dev.tactus.PeerLedger;
import io.netty.util.NetUtil;
import java.net.InetSocketAddress;
import java.util.LinkedHashMap;
import java.util.Map;

/** Writes the ledger as JSON. It is too little to make every user depend on a JSON library. */
final class Json {
  private final StringBuilder out = new StringBuilder();

  private Json() {}

  static String of(Ledger ledger) {
    Map<String, Object> peers = new LinkedHashMap<>();
    ledger.peers().forEach((name, peer) -> peers.put(name, fields(peer)));
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put("peers", peers);
    fields.put("dropped", ledger.dropped());
    fields.put("transport", ledger.transport());
    fields.put("receiveBufferBytes", ledger.receiveBufferBytes());
    fields.put("sendBufferBytes", ledger.sendBufferBytes());
    fields.put("segmentationOffload", ledger.segmentationOffload());
    fields.put("sendErrors", ledger.sendErrors());
    return new Json().value(fields).out.toString();
  }

  static String of(PeerLedger peer) {
    return new Json().value(fields(peer)).out.toString();
  }

  private static Map<String, Object> fields(PeerLedger peer) {
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put("state", Keys.of(peer.state()));
    fields.put("address", peer.address().map(Json::address).orElse(""));
    fields.put("trouble", peer.trouble().orElse(""));
    fields.put("datagramsSent", peer.datagramsSent());
    fields.put("bytesSent", peer.bytesSent());
    fields.put("datagramsByPurpose", peer.datagramsByPurpose());
    fields.put("bytesByPurpose", peer.bytesByPurpose());
    fields.put("heartbeatsSent", peer.heartbeatsSent());
    fields.put("datagramsReceived", peer.datagramsReceived());
    fields.put("bytesReceived", peer.bytesReceived());
    fields.put("messagesConfirmed", peer.messagesConfirmed());
    fields.put("messagesFailed", peer.messagesFailed());
    fields.put("messagesUnconfirmed", peer.messagesUnconfirmed());
    fields.put("bytesUnconfirmed", peer.bytesUnconfirmed());
    fields.put("messagesDelivered", peer.messagesDelivered());
    fields.put("oneWayDelayMs", peer.oneWayDelayMs());
    fields.put("lossOut", peer.lossOut());
    fields.put("lossIn", peer.lossIn());
    fields.put("meanBurst", peer.meanBurst());
    fields.put("heartbeatPeriodMs", peer.heartbeatPeriodMs());
    fields.put("requestedHeartbeatMs", peer.requestedHeartbeatMs());
    fields.put("datagramBytes", peer.datagramBytes());
    fields.put("windowBytes", peer.windowBytes());
    fields.put("meanWaitMs", peer.meanWaitMs());
    fields.put("totalCost", peer.totalCost());
    fields.put("costPerMessage", peer.costPerMessage());
    fields.put("predictedCostPerMessage", peer.predictedCostPerMessage());
    fields.put("plannedCostPerMessage", peer.plannedCostPerMessage());
    fields.put("reason", peer.reason());
    return fields;
  }

  private static String address(InetSocketAddress address) {
    return NetUtil.toSocketAddressString(
        NetUtil.toAddressString(address.getAddress()), address.getPort());
  }

  private Json value(Object value) {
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
