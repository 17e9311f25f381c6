package dev.tactus.protocol.wire;

import java.util.Arrays;

/**
 * A set of numbers, kept as sorted ranges that each run from a start up to, not including, an end.
 */
public final class RangeSet {
  private static final long[] NONE = {};

  /** A larger array is given back once most of it is unused. */
  private static final int KEPT_EDGES = 32;

  /** Starts at even places, ends at odd ones, strictly rising. */
  private long[] edges = NONE;

  private int edgeCount;

  public boolean isEmpty() {
    return edgeCount == 0;
  }

  public int rangeCount() {
    return edgeCount / 2;
  }

  public long start(int range) {
    return edges[2 * range];
  }

  public long end(int range) {
    return edges[2 * range + 1];
  }

  public void add(long from, long to) {
    set(from, to, true);
  }

  public void remove(long from, long to) {
    set(from, to, false);
  }

  public void removeBelow(long bound) {
    if (edgeCount > 0) {
      remove(edges[0], bound);
    }
  }

  public boolean contains(long number) {
    return edgesUpTo(number) % 2 == 1;
  }

  public boolean covers(long from, long to) {
    return nextAbsent(from) >= to;
  }

  public boolean intersects(long from, long to) {
    return nextPresent(from) < to;
  }

  /** Returns the least member from this number on, or {@link Long#MAX_VALUE}. */
  public long nextPresent(long from) {
    int passed = edgesUpTo(from);
    if (passed % 2 == 1) {
      return from;
    }
    return passed < edgeCount ? edges[passed] : Long.MAX_VALUE;
  }

  /** Returns the least number from this one on that is no member. */
  public long nextAbsent(long from) {
    int passed = edgesUpTo(from);
    return passed % 2 == 1 ? edges[passed] : from;
  }

  /** Returns the greatest number up to this one that is no member. */
  public long previousAbsent(long from) {
    int passed = edgesUpTo(from);
    return passed % 2 == 1 ? edges[passed - 1] - 1 : from;
  }

  /** Visits the parts of a range that are members. The visitor may change this set. */
  public void forEachPresent(long from, long to, Visitor visitor) {
    for (long start = nextPresent(from); start < to; ) {
      long end = Math.min(to, nextAbsent(start));
      visitor.visit(start, end);
      start = nextPresent(end);
    }
  }

  /** Visits the parts of a range that are not members. The visitor may change this set. */
  public void forEachAbsent(long from, long to, Visitor visitor) {
    for (long start = nextAbsent(from); start < to; ) {
      long end = Math.min(to, nextPresent(start));
      visitor.visit(start, end);
      start = nextAbsent(end);
    }
  }

  /** Is shown one range at a time. */
  public interface Visitor {
    void visit(long from, long to);
  }

  /** Drops the edges within the range, and puts one at each end where membership changes. */
  private void set(long from, long to, boolean member) {
    if (from >= to) {
      return;
    }
    int before = edgesUpTo(from - 1);
    int through = edgesUpTo(to);
    boolean edgeAtFrom = (before % 2 == 1) != member;
    boolean edgeAtTo = (through % 2 == 1) != member;
    int tail = before + (edgeAtFrom ? 1 : 0) + (edgeAtTo ? 1 : 0);
    int newCount = tail + edgeCount - through;
    if (newCount > edges.length) {
      edges = Arrays.copyOf(edges, 2 * newCount);
    }
    System.arraycopy(edges, through, edges, tail, edgeCount - through);
    if (edgeAtFrom) {
      edges[before] = from;
    }
    if (edgeAtTo) {
      edges[tail - 1] = to;
    }
    edgeCount = newCount;
    if (edges.length > KEPT_EDGES && newCount < edges.length / 8) {
      edges = Arrays.copyOf(edges, 2 * newCount);
    }
  }

  private int edgesUpTo(long number) {
    int found = Arrays.binarySearch(edges, 0, edgeCount, number);
    return found >= 0 ? found + 1 : -found - 1;
  }
}
