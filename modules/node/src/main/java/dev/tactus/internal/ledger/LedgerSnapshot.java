package dev.tactus.internal.ledger;

import dev.tactus.Ledger;
import dev.tactus.PeerLedger;
import java.util.Map;

/** The ledger at one moment. */
record LedgerSnapshot(
    Map<String, PeerLedger> peers,
    Map<String, Long> datagramsDropped,
    String transport,
    int receiveBufferBytes,
    int sendBufferBytes,
    boolean segmentationOffload,
    long sendErrors)
    implements Ledger {

  @Override
  public String toJson() {
    return LedgerJson.of(this);
  }

  @Override
  public String toString() {
    return toJson();
  }
}
