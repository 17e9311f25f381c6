package dev.tactus.store.internal;

import dev.tactus.internal.io.Clock;
import dev.tactus.protocol.api.Time;
import dev.tactus.store.internal.disk.Header;
import java.time.InstantSource;

/**
 * The time of stored deadlines. It runs with the node's monotonic clock, and between two runs it
 * advances by the downtime that the wall clock shows.
 */
final class StoreClock {
  private final InstantSource wall;
  private final long offsetNs;

  StoreClock(InstantSource wall, Header last) {
    this.wall = wall;
    offsetNs = last.clockAt(wallNs()) - Clock.nowNs();
  }

  long nowNs() {
    return Clock.nowNs() + offsetNs;
  }

  long wallNs() {
    return wall.millis() * Time.MILLISECOND;
  }

  long fromNode(long nodeNs) {
    return nodeNs == Time.NEVER ? Time.NEVER : nodeNs + offsetNs;
  }

  long toNode(long storeNs) {
    return storeNs == Time.NEVER ? Time.NEVER : Math.max(0, storeNs - offsetNs);
  }
}
