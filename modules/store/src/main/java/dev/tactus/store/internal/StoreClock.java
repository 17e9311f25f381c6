package dev.tactus.store.internal;

import dev.tactus.internal.io.NanoClock;
import dev.tactus.protocol.api.Time;
import dev.tactus.store.internal.disk.HeaderRow;
import java.time.InstantSource;

/**
 * The time of stored deadlines. It runs with the node's monotonic clock, and between two runs it
 * advances by the downtime that the wall clock shows. So the wall time that the header records must
 * be renewed when the wall clock is set, or the step would count as downtime after a crash.
 *
 * <p>Threads: any thread may read and convert times. The wall clock's state is the writer's.
 */
final class StoreClock {
  /** How often the wall clock is compared with the monotonic one, while messages are stored. */
  static final long POLL_NS = 250 * Time.MILLISECOND;

  /** A smaller difference is not worth a commit. */
  private static final long STEP_NS = Time.SECOND;

  private final InstantSource wall;
  private final long offsetNs;

  /** The wall clock less the monotonic one, at the start or the last step. */
  private long wallOffsetNs;

  /**
   * By how much the wall clock was behind the last commit at the start. Such a clock has probably
   * lost its time, so until it is set, commits go on from the time that was last recorded.
   */
  private long lagNs;

  StoreClock(InstantSource wall, HeaderRow last) {
    this.wall = wall;
    long wallNs = readWallNs();
    offsetNs = last.clockAt(wallNs) - NanoClock.nowNs();
    wallOffsetNs = wallNs - NanoClock.nowNs();
    lagNs = Math.max(0, last.wallNs() - wallNs);
  }

  long nowNs() {
    return NanoClock.nowNs() + offsetNs;
  }

  /** Returns the wall time for a commit to record. */
  long wallNs() {
    return readWallNs() + lagNs;
  }

  /** Whether the wall clock was set since the last call. */
  boolean detectStep() {
    long nowOffsetNs = readWallNs() - NanoClock.nowNs();
    if (Math.abs(nowOffsetNs - wallOffsetNs) < STEP_NS) {
      return false;
    }
    wallOffsetNs = nowOffsetNs;
    lagNs = 0;
    return true;
  }

  long fromNode(long nodeNs) {
    return nodeNs == Time.NEVER ? Time.NEVER : nodeNs + offsetNs;
  }

  long toNode(long storeNs) {
    return storeNs == Time.NEVER ? Time.NEVER : Math.max(0, storeNs - offsetNs);
  }

  private long readWallNs() {
    return wall.millis() * Time.MILLISECOND;
  }
}
