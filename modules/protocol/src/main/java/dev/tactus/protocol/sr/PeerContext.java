package dev.tactus.protocol.sr;

import dev.tactus.protocol.api.EndpointListener;
import dev.tactus.protocol.budget.PeerBudget;
import dev.tactus.protocol.cost.ClosedLoopDetector;
import dev.tactus.protocol.cost.CostLedger;
import dev.tactus.protocol.path.LinkEstimates;

/** What the sending and the receiving side of one peer share. It outlives sessions. */
public record PeerContext(
    String peer,
    EndpointListener listener,
    CostLedger ledger,
    LinkEstimates link,
    ClosedLoopDetector closedLoop,
    PeerBudget budget) {}
