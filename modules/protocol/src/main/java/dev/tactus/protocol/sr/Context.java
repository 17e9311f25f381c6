package dev.tactus.protocol.sr;

import dev.tactus.protocol.api.Events;
import dev.tactus.protocol.cost.Ledger;
import dev.tactus.protocol.path.LinkEstimates;

/** What the SR layer of one peer works with. */
public record Context(String peer, Events events, Ledger ledger, LinkEstimates link) {}
