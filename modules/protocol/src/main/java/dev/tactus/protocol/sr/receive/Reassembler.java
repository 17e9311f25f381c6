package dev.tactus.protocol.sr.receive;

import dev.tactus.protocol.api.Delivery;
import dev.tactus.protocol.api.Limits;
import dev.tactus.protocol.api.PackedPayloads;
import dev.tactus.protocol.wire.MalformedException;
import dev.tactus.protocol.wire.MessageHeader;
import dev.tactus.protocol.wire.Metadata;
import dev.tactus.protocol.wire.RangeSet;
import dev.tactus.protocol.wire.WireReader;
import dev.tactus.protocol.wire.WireWriter;
import java.util.Map;
import java.util.TreeMap;

/**
 * Reassembles a stream's frames, and delivers each message once, in order if the channel is
 * ordered.
 */
final class Reassembler {
  private final InboundChannel channel;
  private final Listener listener;

  /** The positions of whole messages and of skips. */
  private final RangeSet received = new RangeSet();

  /** What lies beyond a gap, by position. */
  private final TreeMap<Long, Run> outOfOrder = new TreeMap<>();

  private final TreeMap<Long, PartialMessage> partials = new TreeMap<>();
  private long contiguousEnd;

  /** Is told of messages that were delivered in an earlier session. */
  interface Listener {
    void onDuplicates(long from, long to);
  }

  /** Whole messages that follow each other. */
  private record Run(
      long sequence,
      PackedPayloads payloads,
      boolean hasMetadata,
      boolean possiblySeen,
      long deadlineNs) {
    static Run of(MessageHeader header, PackedPayloads payloads, long deadlineNs)
        throws MalformedException {
      for (int i = 0; header.hasMetadata() && i < payloads.count(); i++) {
        Metadata.read(new WireReader(payloads.bytes(), payloads.start(i), payloads.start(i + 1)));
      }
      return new Run(
          header.sequence(), payloads, header.hasMetadata(), header.possiblySeen(), deadlineNs);
    }

    long endSequence() {
      return sequence + payloads.count();
    }

    Run range(int from, int to) {
      return new Run(
          sequence + from, payloads.range(from, to), hasMetadata, possiblySeen, deadlineNs);
    }
  }

  Reassembler(InboundChannel channel, Listener listener) {
    this.channel = channel;
    this.listener = listener;
  }

  /** All before this position has been delivered or skipped. */
  long contiguousEnd() {
    return contiguousEnd;
  }

  long highestEnd() {
    return received.isEmpty() ? 0 : received.end(received.rangeCount() - 1);
  }

  /** Where the last message ends of which anything has come. */
  long startedEnd() {
    return Math.max(highestEnd(), partials.isEmpty() ? 0 : partials.lastEntry().getValue().end());
  }

  /** Takes a frame's messages, of which some may have come before. */
  void onMessages(long nowNs, MessageHeader header, PackedPayloads messages, long credit)
      throws MalformedException {
    Run run = Run.of(header, messages, header.deadlineNs(nowNs));
    int count = messages.count();
    for (int from = 0; from < count; ) {
      long start = header.position() + messages.weight(0, from);
      int to = endOfNew(messages, from, received.nextPresent(start) - start);
      if (to > from) {
        long end = start + messages.weight(from, to);
        requireCredit(end, credit);
        accept(start, end, run.range(from, to));
      }
      from = to + 1;
    }
  }

  /** Returns the first message from this one on that reaches beyond a gap of so many positions. */
  private static int endOfNew(PackedPayloads messages, int from, long gap) {
    int to = messages.weight(from, messages.count()) <= gap ? messages.count() : from;
    while (to < messages.count() && messages.weight(from, to + 1) <= gap) {
      to++;
    }
    return to;
  }

  void onFragment(long nowNs, MessageHeader header, Fragment fragment, long credit)
      throws MalformedException {
    long start = header.position();
    long end = start + Limits.BOOKKEEPING_BYTES + fragment.size();
    if (received.intersects(start, end)) {
      return;
    }
    requireCredit(end, credit);
    Map.Entry<Long, PartialMessage> last = partials.lowerEntry(end);
    PartialMessage partial = last != null && last.getValue().end() > start ? last.getValue() : null;
    if (partial == null) {
      partial = new PartialMessage(header, header.deadlineNs(nowNs), fragment.size());
      partials.put(start, partial);
    } else if (partial.header.position() != start || partial.end() != end) {
      throw new MalformedException("fragments of messages that overlap");
    }
    if (partial.add(fragment.offset(), fragment.bytes())) {
      PackedPayloads payloads = PackedPayloads.of(partial.payload);
      accept(start, end, Run.of(header, payloads, partial.deadlineNs));
    }
  }

  /** Part of a message of so many bytes. */
  record Fragment(int size, int offset, WireReader bytes) {
    static Fragment read(WireReader in, int maxBytes) throws MalformedException {
      int size = in.varintUpTo(maxBytes);
      int offset = in.varintUpTo(size);
      int length = in.u16();
      if (length > size - offset) {
        throw new MalformedException("a fragment beyond its message's end");
      }
      return new Fragment(size, offset, in.slice(length));
    }
  }

  void onSkip(long from, long length, long credit) throws MalformedException {
    requireCredit(from, credit);
    if (length < Limits.BOOKKEEPING_BYTES || from + length > WireWriter.MAX_VARINT / 2) {
      throw new MalformedException("a skip of an invalid length");
    }
    receive(from, from + length);
    advance();
  }

  private static void requireCredit(long position, long credit) throws MalformedException {
    if (position > credit) {
      throw new MalformedException("a message beyond the credit");
    }
  }

  private void accept(long start, long end, Run run) {
    receive(start, end);
    if (start == contiguousEnd) {
      deliverInOrder(run);
    } else if (channel.ordered) {
      outOfOrder.put(start, run);
    } else {
      deliver(run);
      outOfOrder.put(start, new Run(run.endSequence(), PackedPayloads.NONE, false, false, 0));
    }
    advance();
  }

  private void receive(long start, long end) {
    received.add(start, end);
    if (!partials.isEmpty()) {
      Map.Entry<Long, PartialMessage> before = partials.lowerEntry(start);
      boolean overlaps = before != null && before.getValue().end() > start;
      partials.subMap(before != null && overlaps ? before.getKey() : start, end).clear();
    }
  }

  private void advance() {
    contiguousEnd = received.nextAbsent(0);
    while (!outOfOrder.isEmpty() && outOfOrder.firstKey() < contiguousEnd) {
      deliverInOrder(outOfOrder.pollFirstEntry().getValue());
    }
  }

  private void deliverInOrder(Run run) {
    deliver(run);
    channel.skipTo(run.sequence());
  }

  private void deliver(Run run) {
    long first = run.sequence();
    long end = run.endSequence();
    channel.seen.forEachPresent(first, end, listener::onDuplicates);
    channel.seen.forEachAbsent(
        first,
        end,
        (from, to) -> {
          PackedPayloads payloads = run.payloads().range((int) (from - first), (int) (to - first));
          channel.inbox.deliver(
              channel,
              new Delivery(
                  channel,
                  from,
                  payloads,
                  run.hasMetadata(),
                  run.possiblySeen(),
                  run.deadlineNs(),
                  channel.floor()));
        });
  }
}
