/** Internal. The paper's protocols, and {@code auto}. {@code HeartbeatStrategy} is its Figure 1. */
package dev.tactus.protocol.sr.strategy;
