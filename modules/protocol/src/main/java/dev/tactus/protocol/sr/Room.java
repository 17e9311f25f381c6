package dev.tactus.protocol.sr;

import dev.tactus.protocol.api.Limits;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * The node's memory for messages that its application has not finished with, and for the credit
 * that it has promised. No peer takes more than half of what the other peers leave, and no channel
 * more than half of what its peer's other channels leave. A first credit or one large message may
 * go beyond that, and still leaves an eighth to the other peers.
 *
 * <p>Open streams, and what is remembered of channels between sessions, each have a bound of their
 * own in proportion to the room, so that many peers together cannot exceed the heap.
 */
public final class Room {
  private static final int ROOM_PER_STREAM = 4096;
  private static final int FEWEST_STREAMS = 4096;
  private static final long LEAST_REMEMBERED_BYTES = 4 << 20;

  private final Limits limits;
  private final Set<InStream> starved = new LinkedHashSet<>();
  private final Map<String, Share> inUse = new HashMap<>();
  private long used;
  private long streams;
  private long rememberedBytes;
  private boolean freed;
  private boolean refused;

  public Room(Limits limits) {
    this.limits = limits;
  }

  /** Offers what was freed to the streams that lack credit. */
  public void redistribute() {
    if (freed && !starved.isEmpty()) {
      List.copyOf(starved).forEach(InStream::grant);
    }
    freed = false;
  }

  /** Returns whether a stream has lacked room since this was last asked. */
  public boolean takeShortage() {
    boolean shortage = refused || !starved.isEmpty();
    refused = false;
    return shortage;
  }

  public boolean remembersTooMuch() {
    return rememberedBytes > Math.max(LEAST_REMEMBERED_BYTES, limits.nodeBytes() / 4);
  }

  void addRemembered(long bytes) {
    rememberedBytes += bytes;
  }

  boolean hasStreamFree() {
    boolean free = streams < Math.max(FEWEST_STREAMS, limits.nodeBytes() / ROOM_PER_STREAM);
    refused |= !free;
    return free;
  }

  void addStreams(int count) {
    streams += count;
  }

  /** A peer that was forgotten, and returns, still answers for what it left with the handlers. */
  Share shareOf(String peer) {
    Share left = inUse.get(peer);
    return left != null ? left : new Share(peer);
  }

  void setStarved(InStream stream, boolean lacking) {
    if (lacking) {
      starved.add(stream);
    } else if (!starved.isEmpty()) {
      starved.remove(stream);
    }
  }

  /** One peer's part. */
  final class Share {
    private final String peer;
    private long taken;

    private Share(String peer) {
      this.peer = peer;
    }

    void add(long bytes) {
      if (taken == 0 && bytes > 0) {
        inUse.put(peer, this);
      } else if (bytes < 0 && taken + bytes == 0) {
        inUse.remove(peer);
      }
      taken += bytes;
      used += bytes;
      freed |= bytes < 0;
    }

    /** The most that a channel may have in all, given what it has now. */
    long fairFor(long channelBytes) {
      long peerMost = Math.min(limits.peerBytes(), (limits.nodeBytes() - (used - taken)) / 2);
      return (peerMost - (taken - channelBytes)) / 2;
    }

    boolean hasFree(long bytes) {
      long leftByOthers = limits.nodeBytes() - (used - taken);
      boolean fits = taken + bytes <= Math.min(limits.peerBytes(), leftByOthers - leftByOthers / 8);
      refused |= !fits;
      return fits;
    }
  }
}
