package dev.tactus.protocol.sr;

import dev.tactus.protocol.api.EndpointListener;
import dev.tactus.protocol.cost.CostLedger;
import dev.tactus.protocol.path.LinkEstimates;

/** What the SR layer of one peer works with. */
public record PeerContext(
    String peer, EndpointListener events, CostLedger ledger, LinkEstimates link) {}
