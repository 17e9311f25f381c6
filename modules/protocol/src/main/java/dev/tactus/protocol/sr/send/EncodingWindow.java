package dev.tactus.protocol.sr.send;

import dev.tactus.protocol.fec.Decoder;
import dev.tactus.protocol.fec.RepairSymbol;
import dev.tactus.protocol.fec.SourceSymbol;
import dev.tactus.protocol.path.PacketBuilder;
import dev.tactus.protocol.sr.send.RepairTracker.CodedPacket;
import dev.tactus.protocol.wire.RepairFrame;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The recent source symbols that are not known to have arrived, by the block that each belongs to.
 * It holds no more than the peer's decoder does.
 */
final class EncodingWindow {
  private final ArrayDeque<Source> sources = new ArrayDeque<>();
  private int bytes;
  private int nextKey;

  private record Source(long block, CodedPacket packet, SourceSymbol symbol) {}

  void add(long block, CodedPacket packet, SourceSymbol symbol) {
    sources.add(new Source(block, packet, symbol));
    bytes += symbol.codedLength();
    slide(packet.number + 1);
  }

  /** Drops what the packet of this number cannot or need not cover. */
  void slide(long nextNumber) {
    while (!sources.isEmpty()
        && (bytes > Decoder.MAX_WINDOW_BYTES
            || nextNumber - sources.element().symbol().id() > RepairSymbol.SPAN
            || !sources.element().packet().needsRepair())) {
      bytes -= sources.remove().symbol().codedLength();
    }
  }

  /** How far before the packet of this number its oldest source is. */
  int reach(long number) {
    slide(number);
    return sources.isEmpty() ? 0 : (int) (number - sources.element().symbol().id());
  }

  boolean needsRepair(long block) {
    for (var newestFirst = sources.descendingIterator(); newestFirst.hasNext(); ) {
      Source source = newestFirst.next();
      if (source.block() <= block && (source.block() < block || source.packet().needsRepair())) {
        return source.block() == block;
      }
    }
    return false;
  }

  /** The length of a repair symbol for these blocks. */
  int symbolBytes(long firstBlock, long lastBlock) {
    return longest(select(firstBlock, lastBlock, Integer.MAX_VALUE));
  }

  /**
   * Writes up to so many repair symbols for these blocks, as far as they fit and can be of use.
   * Returns the frame, or null if it wrote none.
   */
  @Nullable RepairFrame write(PacketBuilder packet, long firstBlock, long lastBlock, int symbols) {
    int header = RepairFrame.headerBytes(packet.number(), packet.number() - reach(packet.number()));
    int room = packet.out().remaining() - header;
    List<SourceSymbol> window = select(firstBlock, lastBlock, room);
    if (window.isEmpty()) {
      return null;
    }
    int count = Math.min(Math.min(symbols, window.size()), room / longest(window));
    List<byte[]> coded = new ArrayList<>(count);
    while (coded.size() < count) {
      coded.add(RepairSymbol.encode(nextKey + coded.size(), window).bytes());
    }
    long[] numbers = new long[window.size()];
    for (int i = 0; i < numbers.length; i++) {
      numbers[i] = window.get(i).id();
    }
    RepairFrame frame = new RepairFrame(nextKey, numbers, coded);
    frame.write(packet.out(), packet.number());
    nextKey = (nextKey + count) % RepairSymbol.KEYS;
    return frame;
  }

  private List<SourceSymbol> select(long firstBlock, long lastBlock, int mostBytes) {
    List<SourceSymbol> window = new ArrayList<>();
    for (Source source : sources) {
      if (source.block() >= firstBlock
          && source.block() <= lastBlock
          && source.packet().needsRepair()
          && source.symbol().codedLength() <= mostBytes) {
        window.add(source.symbol());
      }
    }
    return window;
  }

  private static int longest(List<SourceSymbol> symbols) {
    int longest = 0;
    for (SourceSymbol symbol : symbols) {
      longest = Math.max(longest, symbol.codedLength());
    }
    return longest;
  }
}
