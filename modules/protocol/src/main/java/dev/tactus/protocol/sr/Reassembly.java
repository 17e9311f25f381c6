package dev.tactus.protocol.sr;

import dev.tactus.protocol.api.Delivery;
import dev.tactus.protocol.api.Limits;
import dev.tactus.protocol.wire.MalformedException;
import dev.tactus.protocol.wire.MessageHeader;
import dev.tactus.protocol.wire.RangeSet;
import dev.tactus.protocol.wire.WireReader;
import dev.tactus.protocol.wire.WireWriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Puts a stream's frames together, and hands each message over once, in order if that is asked. */
final class Reassembly {
  private static final byte[][] NO_PAYLOADS = {};

  private final InChannel channel;
  private final Listener listener;

  /** The positions of whole messages and of skips. */
  private final RangeSet received = new RangeSet();

  /** What lies beyond a hole, by position. */
  private final TreeMap<Long, Run> early = new TreeMap<>();

  private final TreeMap<Long, Assembly> assemblies = new TreeMap<>();
  private long inOrder;

  /** Is told of messages that were handed over in an earlier session. */
  interface Listener {
    void onSeenBefore(long from, long to);
  }

  /** Whole messages that follow each other. */
  private record Run(long sequence, byte[][] payloads, boolean possiblySeen, long deadlineNs) {}

  Reassembly(InChannel channel, Listener listener) {
    this.channel = channel;
    this.listener = listener;
  }

  /** All before this position has been handed over or skipped. */
  long inOrder() {
    return inOrder;
  }

  long highest() {
    return received.isEmpty() ? 0 : received.end(received.rangeCount() - 1);
  }

  /** Where the last message ends of which anything has come. */
  long reach() {
    return Math.max(highest(), assemblies.isEmpty() ? 0 : assemblies.lastEntry().getValue().end());
  }

  /** Takes a frame's messages, of which some may have come before, and returns their count. */
  int onMessages(long nowNs, MessageHeader header, WireReader in, long credit)
      throws MalformedException {
    List<byte[]> fresh = new ArrayList<>();
    long position = header.position();
    long freshStart = position;
    long nextKnown = received.nextPresent(position);
    int count = 0;
    for (; in.remaining() > 0; count++) {
      int size = in.numberUpTo(channel.inbox.limits.messageBytes());
      long end = position + Limits.BOOKKEEPING_BYTES + size;
      if (end <= nextKnown) {
        requireCredit(end, credit);
        fresh.add(in.bytes(size));
      } else {
        in.skip(size);
        accept(freshStart, position, run(nowNs, header, count, fresh));
        freshStart = end;
        nextKnown = received.nextPresent(end);
      }
      position = end;
    }
    accept(freshStart, position, run(nowNs, header, count, fresh));
    return count;
  }

  void onFragment(long nowNs, MessageHeader header, Fragment fragment, long credit)
      throws MalformedException {
    long start = header.position();
    long end = start + Limits.BOOKKEEPING_BYTES + fragment.size();
    if (received.intersects(start, end)) {
      return;
    }
    requireCredit(end, credit);
    Map.Entry<Long, Assembly> last = assemblies.lowerEntry(end);
    Assembly assembly = last != null && last.getValue().end() > start ? last.getValue() : null;
    if (assembly == null) {
      assembly = new Assembly(header, header.deadlineNs(nowNs), fragment.size());
      assemblies.put(start, assembly);
    } else if (assembly.header.position() != start || assembly.end() != end) {
      throw new MalformedException("fragments of messages that overlap");
    }
    if (assembly.add(fragment.offset(), fragment.bytes())) {
      byte[][] payloads = {assembly.payload};
      accept(
          start,
          end,
          new Run(header.sequence(), payloads, header.possiblySeen(), assembly.deadlineNs));
    }
  }

  /** Part of a message of so many bytes. */
  record Fragment(int size, int offset, WireReader bytes) {
    static Fragment read(WireReader in, int mostBytes) throws MalformedException {
      int size = in.numberUpTo(mostBytes);
      int offset = in.numberUpTo(size);
      int length = in.u16();
      if (length > size - offset) {
        throw new MalformedException("a fragment beyond its message's end");
      }
      return new Fragment(size, offset, in.slice(length));
    }
  }

  void onSkip(long from, long length, long credit) throws MalformedException {
    requireCredit(from, credit);
    if (length < Limits.BOOKKEEPING_BYTES || from + length > WireWriter.MAX_NUMBER / 2) {
      throw new MalformedException("a skip of no possible length");
    }
    receive(from, from + length);
    advance();
  }

  private static void requireCredit(long position, long credit) throws MalformedException {
    if (position > credit) {
      throw new MalformedException("a message beyond the credit");
    }
  }

  /** Empties the list into a run that ends before the frame's message of this index. */
  private static Run run(long nowNs, MessageHeader header, int endIndex, List<byte[]> payloads) {
    long sequence = header.sequence() + endIndex - payloads.size();
    Run run =
        new Run(
            sequence,
            payloads.toArray(NO_PAYLOADS),
            header.possiblySeen(),
            header.deadlineNs(nowNs));
    payloads.clear();
    return run;
  }

  private void accept(long start, long end, Run run) {
    if (start == end) {
      return;
    }
    receive(start, end);
    if (start == inOrder) {
      pass(run);
    } else if (channel.ordered) {
      early.put(start, run);
    } else {
      handOver(run);
      early.put(start, new Run(run.sequence() + run.payloads().length, NO_PAYLOADS, false, 0));
    }
    advance();
  }

  private void receive(long start, long end) {
    received.add(start, end);
    if (!assemblies.isEmpty()) {
      Map.Entry<Long, Assembly> before = assemblies.lowerEntry(start);
      boolean overlaps = before != null && before.getValue().end() > start;
      assemblies.subMap(before != null && overlaps ? before.getKey() : start, end).clear();
    }
  }

  private void advance() {
    inOrder = received.nextAbsent(0);
    while (!early.isEmpty() && early.firstKey() < inOrder) {
      pass(early.pollFirstEntry().getValue());
    }
  }

  private void pass(Run run) {
    handOver(run);
    channel.passTo(run.sequence());
  }

  private void handOver(Run run) {
    long first = run.sequence();
    long end = first + run.payloads().length;
    channel.seen.forEachPresent(first, end, listener::onSeenBefore);
    channel.seen.forEachAbsent(
        first,
        end,
        (from, to) -> {
          byte[][] payloads =
              to - from == end - first
                  ? run.payloads()
                  : Arrays.copyOfRange(run.payloads(), (int) (from - first), (int) (to - first));
          channel.inbox.handOver(
              channel,
              new Delivery(
                  channel, from, payloads, run.possiblySeen(), run.deadlineNs(), channel.floor()));
        });
  }
}
