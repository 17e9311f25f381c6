package dev.tactus.protocol.sr.receive;

import dev.tactus.protocol.api.FairShare;
import dev.tactus.protocol.api.Limits;
import dev.tactus.protocol.api.Time;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * The node's memory for flow control: for messages that its application has not finished with, and
 * for the credit that it has granted. No peer takes more than half of what the other peers leave,
 * and no channel more than half of what its peer's other channels leave. An initial credit or one
 * large message may go beyond that, and still leaves an eighth to the other peers. While a message
 * waits for space, the busy channels share what it would leave, and unused credit is taken back.
 *
 * <p>Open streams, decoders, and what is remembered of channels between sessions, each have a bound
 * of their own in proportion to the buffer, so that many peers together cannot exceed the heap.
 */
public final class ReceiveBuffer {
  private static final int BYTES_PER_STREAM = 4096;
  private static final int MIN_STREAMS = 4096;
  private static final long MIN_REMEMBERED_BYTES = 4 << 20;
  private static final long MIN_DECODING_BYTES = 1 << 20;

  private final Limits limits;
  private final CreditReclaimer reclaimer = new CreditReclaimer();
  private final Set<ReceiveStream> streams = new LinkedHashSet<>();
  private final Set<ReceiveStream> starved = new LinkedHashSet<>();
  private final Map<String, Share> inUse = new HashMap<>();
  private long used;

  /** The most that a channel may have while another's message waits for buffer space. */
  private long channelCap = Long.MAX_VALUE;

  private long rememberedBytes;
  private long decodingBytes;
  private boolean freed;
  private boolean refused;

  public ReceiveBuffer(Limits limits) {
    this.limits = limits;
  }

  /** Offers what was freed, or can be taken back, to the streams that lack credit. */
  public void redistribute(long nowNs) {
    if (nowNs >= reclaimer.dueNs(streams.size(), !starved.isEmpty())) {
      reclaimer.reclaim(nowNs, streams, List.copyOf(starved));
      channelCap = capForStarved();
    } else if (freed && !starved.isEmpty()) {
      List.copyOf(starved).forEach(ReceiveStream::grantCredit);
    }
    freed = false;
  }

  /** When to redistribute again, even if nothing is freed. */
  public long deadlineNs() {
    return starved.isEmpty() ? Time.NEVER : reclaimer.dueNs(streams.size(), true);
  }

  /** Returns whether a stream has lacked buffer space since this was last asked. */
  public boolean takeShortage() {
    boolean shortage = refused || !starved.isEmpty();
    refused = false;
    return shortage;
  }

  public boolean remembersTooMuch() {
    return rememberedBytes > Math.max(MIN_REMEMBERED_BYTES, limits.nodeBytes() / 4);
  }

  void addRemembered(long bytes) {
    rememberedBytes += bytes;
  }

  /** Counts what the decoders of repair hold, and returns whether that is within their bound. */
  boolean addDecoding(long bytes) {
    decodingBytes += bytes;
    return decodingBytes <= Math.max(MIN_DECODING_BYTES, limits.nodeBytes() / 16);
  }

  boolean hasStreamFree() {
    boolean free = streams.size() < Math.max(MIN_STREAMS, limits.nodeBytes() / BYTES_PER_STREAM);
    refused |= !free;
    return free;
  }

  void add(ReceiveStream stream) {
    streams.add(stream);
  }

  void remove(ReceiveStream stream) {
    streams.remove(stream);
    setStarved(stream, false);
  }

  /** A stream has got less credit than it could use. */
  void onShortage() {
    reclaimer.onShortage();
  }

  /** A peer that was forgotten, and returns, is still charged for its messages at the handlers. */
  Share shareOf(String peer) {
    Share left = inUse.get(peer);
    return left != null ? left : new Share(peer);
  }

  void setStarved(ReceiveStream stream, boolean lacking) {
    if (lacking) {
      starved.add(stream);
      onShortage();
    } else if (!starved.isEmpty() && starved.remove(stream) && starved.isEmpty()) {
      channelCap = Long.MAX_VALUE;
    }
  }

  /**
   * Leaves buffer space for the largest message that waits, once the busy channels are within the
   * cap.
   */
  private long capForStarved() {
    long largest = 0;
    for (ReceiveStream stream : starved) {
      long bytes = stream.shortfall();
      largest = Math.max(largest, stream.share().fitsPeer(bytes) ? bytes : 0);
    }
    if (largest == 0) {
      return Long.MAX_VALUE;
    }
    long busy =
        streams.stream().filter(stream -> stream.bufferBytes() > limits.firstCredit()).count();
    return Math.max(limits.firstCredit(), (limits.nodeBytes() - largest / 7 * 8) / (busy + 1));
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
      long peerMost =
          Math.min(limits.peerBytes(), FairShare.HALF.of(limits.nodeBytes(), used - taken));
      return Math.min(channelCap, FairShare.HALF.of(peerMost, taken - channelBytes));
    }

    boolean hasFree(long bytes) {
      boolean fits = fitsPeer(bytes) && fitsNode(bytes, 0);
      refused |= !fits;
      return fits;
    }

    boolean fitsPeer(long bytes) {
      return taken + bytes <= limits.peerBytes();
    }

    /** Whether the node would have so many more bytes for this peer, if the others freed some. */
    boolean fitsNode(long bytes, long freedByOthers) {
      long heldByOthers = used - taken - freedByOthers;
      return taken + bytes <= FairShare.SEVEN_EIGHTHS.of(limits.nodeBytes(), heldByOthers);
    }
  }
}
