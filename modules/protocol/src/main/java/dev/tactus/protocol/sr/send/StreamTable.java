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
  private final int maxStreams;
  private final Map<Long, SendStream> open = new LinkedHashMap<>();
  private final Set<Long> closing = new HashSet<>();
  private final Set<Long> closesToSend = new LinkedHashSet<>();
  private final Set<OutboundChannel> waitingForStream = new LinkedHashSet<>();
  private long nextId;

  StreamTable(SessionSender sender, int maxStreams) {
    this.sender = sender;
    this.maxStreams = maxStreams;
  }

  @Nullable SendStream find(long id) {
    return open.get(id);
  }

  List<BlockedStream> blockedStreams(long nowNs) {
    return open.values().stream()
        .flatMap(stream -> Stream.ofNullable(stream.blocked(nowNs)))
        .toList();
  }

  /** Gives a channel the stream that it needs, or frees its slot if another needs that. */
  void update(OutboundChannel channel) {
    SendStream stream = channel.stream;
    if (stream != null
        && (stream.isOutdated() || (channel.isDrained() && !waitingForStream.isEmpty()))) {
      close(channel);
    }
    if (channel.stream == null && !channel.isDrained()) {
      waitingForStream.add(channel);
      openStreams();
      if (waitingForStream.size() > closing.size()) {
        closeOneDrained();
      }
    } else if (channel.stream != null) {
      channel.stream.wake();
    }
  }

  void close(OutboundChannel channel) {
    waitingForStream.remove(channel);
    SendStream stream = channel.stream;
    if (stream != null) {
      stream.close();
      open.remove(stream.id);
      closing.add(stream.id);
      closesToSend.add(stream.id);
    }
  }

  void closeAll() {
    open.values().forEach(SendStream::close);
  }

  /** A close rides along with other traffic, unless a channel waits for the slot. */
  boolean isCloseUrgent() {
    return !closesToSend.isEmpty() && !waitingForStream.isEmpty();
  }

  void writeCloses(PacketBuilder packet) {
    while (!closesToSend.isEmpty() && packet.out().remaining() > FrameType.SMALL_FRAME_BYTES) {
      long id = closesToSend.iterator().next();
      closesToSend.remove(id);
      packet.out().u8(FrameType.CLOSE).varint(id);
      packet.requireAck(AckDelay.AFTER_HANDLER);
      packet.addListener(new Close(id));
    }
  }

  private void closeOneDrained() {
    open.values().stream()
        .map(stream -> stream.channel)
        .filter(OutboundChannel::isDrained)
        .findFirst()
        .ifPresent(this::close);
  }

  private void openStreams() {
    while (!waitingForStream.isEmpty() && open.size() + closing.size() < maxStreams) {
      OutboundChannel channel = waitingForStream.iterator().next();
      waitingForStream.remove(channel);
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
    public void onAcked(long sentNs) {
      closing.remove(id);
      closesToSend.remove(id);
      openStreams();
    }

    @Override
    public void onLost() {
      if (closing.contains(id)) {
        closesToSend.add(id);
      }
    }
  }
}
