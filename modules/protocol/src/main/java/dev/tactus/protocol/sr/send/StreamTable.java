package dev.tactus.protocol.sr.send;

import dev.tactus.protocol.path.FrameListener;
import dev.tactus.protocol.path.PacketBuilder;
import dev.tactus.protocol.sr.BlockedStream;
import dev.tactus.protocol.wire.AckDelay;
import dev.tactus.protocol.wire.FrameType;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A sender's streams: no more of them are open, or closing, than the peer has slots. */
final class StreamTable {
  private final SessionSender sender;
  private final int slots;
  private final Map<Long, SendStream> open = new LinkedHashMap<>();
  private final Set<Long> closing = new HashSet<>();
  private final Set<Long> untold = new LinkedHashSet<>();
  private final Set<OutboundChannel> withoutSlot = new LinkedHashSet<>();
  private long nextId;

  StreamTable(SessionSender sender, int slots) {
    this.sender = sender;
    this.slots = slots;
  }

  @Nullable SendStream find(long id) {
    return open.get(id);
  }

  List<BlockedStream> creditWaits(long nowNs) {
    return open.values().stream()
        .flatMap(stream -> Stream.ofNullable(stream.creditWait(nowNs)))
        .toList();
  }

  /** Gives a channel the stream that it needs, or frees its slot if another needs that. */
  void attend(OutboundChannel channel) {
    SendStream stream = channel.stream;
    if (stream != null
        && (stream.isOutdated() || (channel.isDrained() && !withoutSlot.isEmpty()))) {
      close(channel);
    }
    if (channel.stream == null && !channel.isDrained()) {
      withoutSlot.add(channel);
      fillSlots();
      if (withoutSlot.size() > closing.size()) {
        closeOneDrained();
      }
    } else if (channel.stream != null) {
      channel.stream.wake();
    }
  }

  void close(OutboundChannel channel) {
    withoutSlot.remove(channel);
    SendStream stream = channel.stream;
    if (stream != null) {
      stream.close();
      open.remove(stream.id);
      closing.add(stream.id);
      untold.add(stream.id);
    }
  }

  void closeAll() {
    open.values().forEach(SendStream::close);
  }

  /** A close rides along with other traffic, unless a channel waits for the slot. */
  boolean isCloseUrgent() {
    return !untold.isEmpty() && !withoutSlot.isEmpty();
  }

  void writeCloses(PacketBuilder draft) {
    while (!untold.isEmpty() && draft.out().room() > FrameType.SMALL_FRAME_BYTES) {
      long id = untold.iterator().next();
      untold.remove(id);
      draft.out().u8(FrameType.CLOSE).number(id);
      draft.insistOnAnswer(AckDelay.HANDLED);
      draft.load(new Close(id));
    }
  }

  private void closeOneDrained() {
    open.values().stream()
        .map(stream -> stream.channel)
        .filter(OutboundChannel::isDrained)
        .findFirst()
        .ifPresent(this::close);
  }

  private void fillSlots() {
    while (!withoutSlot.isEmpty() && open.size() + closing.size() < slots) {
      OutboundChannel channel = withoutSlot.iterator().next();
      withoutSlot.remove(channel);
      if (!channel.isDrained()) {
        SendStream stream = new SendStream(sender, nextId++, channel);
        channel.stream = stream;
        open.put(stream.id, stream);
        stream.wake();
      }
    }
  }

  private final class Close implements FrameListener {
    private final long id;

    Close(long id) {
      this.id = id;
    }

    @Override
    public void arrived(long sentNs) {
      closing.remove(id);
      untold.remove(id);
      fillSlots();
    }

    @Override
    public void missing() {
      if (closing.contains(id)) {
        untold.add(id);
      }
    }
  }
}
