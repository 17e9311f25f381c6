package org.example.tactus;

import dev.tactus.Ledger;
import dev.tactus.Node;
import dev.tactus.PeerLedger;
import java.util.Map;
import java.util.Set;
import org.springframework.boot.actuate.health.Health;
import org.springframework.boot.actuate.health.HealthIndicator;

/**
 * Is up while every listed peer is up and in no trouble. Those who only call in may come and go.
 */
record PeersHealthIndicator(Node node, Set<String> listed) implements HealthIndicator {
  @Override
  public Health health() {
    Ledger ledger = node.ledger();
    Health.Builder health = Health.up().withDetail("transport", ledger.transport());
    for (String name : listed) {
      PeerLedger peer = ledger.peers().get(name);
      if (peer.state() != PeerLedger.State.UP || peer.trouble().isPresent()) {
        health.down();
      }
      health.withDetail(
          name,
          Map.of(
              "state", peer.state(),
              "unconfirmed", peer.messagesUnconfirmed(),
              "trouble", peer.trouble().orElse("")));
    }
    return health.build();
  }
}
