package dev.tactus.protocol.sr.send;

import dev.tactus.protocol.path.FrameListener;
import dev.tactus.protocol.path.PacketBuilder;
import dev.tactus.protocol.sr.BlockedStream;
import dev.tactus.protocol.wire.AckDelay;
import dev.tactus.protocol.wire.FrameType;
import java.util.ArrayDeque;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A sender's streams: no more of them are open, or closing, than the peer has slots. */
final class StreamTable {
  private final SessionSender sender;
  private final int maxStreams;
  private final Map<Long, SendStream> open = new LinkedHashMap<>(2);
  private final Queue<Close> closesToSend = new ArrayDeque<>(1);
  private final Set<OutboundChannel> waitingForStream = new LinkedHashSet<>(2);

  /** How many streams are closed, and still hold a slot until the peer acks that. */
  private int closing;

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
      if (waitingForStream.size() > closing) {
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
      closing++;
      closesToSend.add(new Close(stream.id));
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
      Close close = closesToSend.remove();
      close.queued = false;
      packet.out().u8(FrameType.CLOSE).varint(close.id);
      packet.requireAck(AckDelay.AFTER_HANDLER);
      packet.addListener(close);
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
    while (!waitingForStream.isEmpty() && open.size() + closing < maxStreams) {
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
    private boolean queued = true;
    private boolean acked;

    Close(long id) {
      this.id = id;
    }

    @Override
    public void onAcked(long arrivedNs) {
      if (!acked) {
        acked = true;
        closing--;
        if (queued) {
          closesToSend.remove(this);
        }
        openStreams();
      }
    }

    @Override
    public void onLost() {
      if (!acked && !queued) {
        queued = true;
        closesToSend.add(this);
      }
    }
  }
}
