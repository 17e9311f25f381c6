package dev.tactus.sim.fleet;

import dev.tactus.protocol.api.Time;
import java.util.ArrayList;
import java.util.List;

/** The spans of time in which a node ran and could be reached. */
final class Uptime {
  record Span(long fromNs, long toNs) {}

  private final List<Span> spans = new ArrayList<>();

  void begin(long nowNs) {
    spans.add(new Span(nowNs, Time.NEVER));
  }

  void end(long nowNs) {
    spans.add(new Span(spans.remove(spans.size() - 1).fromNs(), nowNs));
  }

  boolean isUp() {
    return !spans.isEmpty() && spans.get(spans.size() - 1).toNs() == Time.NEVER;
  }

  /** Returns the spans in which both were present, in order, up to a moment. */
  List<Span> intersect(Uptime other, long endNs) {
    List<Span> shared = new ArrayList<>();
    for (Span ours : spans) {
      for (Span theirs : other.spans) {
        long fromNs = Math.max(ours.fromNs(), theirs.fromNs());
        long toNs = Math.min(endNs, Math.min(ours.toNs(), theirs.toNs()));
        if (fromNs < toNs) {
          shared.add(new Span(fromNs, toNs));
        }
      }
    }
    return shared;
  }
}
