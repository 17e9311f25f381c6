package dev.tactus.internal.ledger;

import dev.tactus.Ledger;
import dev.tactus.PeerLedger;
import dev.tactus.internal.io.UdpTransport;
import java.util.Map;

/** The ledger at one moment. */
record LedgerSnapshot(
    Map<String, PeerLedger> peers, Map<String, Long> datagramsDropped, UdpTransport.Status socket)
    implements Ledger {
  @Override
  public String transport() {
    return socket.transport();
  }

  @Override
  public int receiveBufferBytes() {
    return socket.receiveBufferBytes();
  }

  @Override
  public int sendBufferBytes() {
    return socket.sendBufferBytes();
  }

  @Override
  public boolean segmentationOffload() {
    return socket.segmentationOffload();
  }

  @Override
  public long sendErrors() {
    return socket.sendErrors();
  }

  @Override
  public String toJson() {
    return LedgerJson.of(this);
  }

  @Override
  public String toString() {
    return toJson();
  }
}
