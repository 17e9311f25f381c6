package dev.tactus.protocol.sr;

import dev.tactus.protocol.api.EndpointListener;
import dev.tactus.protocol.budget.PeerBudget;
import dev.tactus.protocol.cost.ClosedLoopDetector;
import dev.tactus.protocol.cost.CostLedger;
import dev.tactus.protocol.path.LinkEstimates;

/** What the sending and the receiving side of one peer share. It outlives sessions. */
public final class PeerContext {
  private final String peer;
  private final EndpointListener listener;
  private final PeerBudget budget;
  private final CostLedger ledger = new CostLedger();
  private final ClosedLoopDetector closedLoop = new ClosedLoopDetector();
  private final LinkEstimates handshakeLink = new LinkEstimates();
  private LinkEstimates link = handshakeLink;

  public PeerContext(String peer, EndpointListener listener, PeerBudget budget) {
    this.peer = peer;
    this.listener = listener;
    this.budget = budget;
  }

  public String peer() {
    return peer;
  }

  public EndpointListener listener() {
    return listener;
  }

  public CostLedger ledger() {
    return ledger;
  }

  public ClosedLoopDetector closedLoop() {
    return closedLoop;
  }

  public PeerBudget budget() {
    return budget;
  }

  /** The estimates of the primary path. */
  public LinkEstimates link() {
    return link;
  }

  /** The estimates of each session's first path. */
  public LinkEstimates handshakeLink() {
    return handshakeLink;
  }

  public void setLink(LinkEstimates ofPrimaryPath) {
    link = ofPrimaryPath;
  }
}
