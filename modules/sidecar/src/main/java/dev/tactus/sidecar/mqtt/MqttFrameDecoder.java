package dev.tactus.sidecar.mqtt;

import dev.tactus.sidecar.core.OneShotTimer;
import dev.tactus.sidecar.core.SidecarContext;
import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.ByteToMessageDecoder;
import io.netty.handler.codec.mqtt.MqttMessageType;
import io.netty.handler.codec.mqtt.MqttReasonCodes.Disconnect;
import java.time.Duration;
import java.util.List;

/**
 * Splits the stream into whole packets, and checks each one's length before buffering it. Netty's
 * decoder has the same limit before and after authentication, and none across connections.
 */
final class MqttFrameDecoder extends ByteToMessageDecoder {
  /** The limit of a CONNECT, of a topic with its properties, and of what the limiter ignores. */
  private static final int SMALL_BYTES = 16_384;

  /** Fits a client's largest set of topic filters. Each decodes to far more than its bytes. */
  private static final int FILTERS_BYTES = 512 << 10;

  private static final int MAX_LENGTH_BYTES = 4;
  static final int MQTT_MAX_BYTES = 268_435_455;

  private final SidecarContext sidecar;
  private final OneShotTimer timeout;
  private boolean first = true;
  private boolean broken;
  private int charged;

  MqttFrameDecoder(SidecarContext sidecar) {
    this.sidecar = sidecar;
    timeout = new OneShotTimer(sidecar);
  }

  static int largestPacket(SidecarContext sidecar) {
    return Math.min(MQTT_MAX_BYTES, sidecar.node.maxMessageBytes() + SMALL_BYTES);
  }

  @Override
  protected void decode(ChannelHandlerContext context, ByteBuf in, List<Object> out) {
    if (broken) {
      in.skipBytes(in.readableBytes());
      return;
    }
    int type = in.getUnsignedByte(in.readerIndex()) >> 4;
    if (first && type != MqttMessageType.CONNECT.value()) {
      throw stop(Disconnect.PROTOCOL_ERROR, "the first packet must be CONNECT");
    }
    int size = packetSize(in);
    int limit = first ? SMALL_BYTES : largestPacket(sidecar);
    if (type != MqttMessageType.PUBLISH.value()) {
      limit = Math.min(limit, FILTERS_BYTES);
    }
    if (size > limit) {
      throw stop(Disconnect.PACKET_TOO_LARGE, "a packet of " + size + " bytes is over " + limit);
    }
    if (size > 0 && in.readableBytes() >= size) {
      first = false;
      release();
      out.add(in.readRetainedSlice(size));
    } else if (size > SMALL_BYTES && charged == 0) {
      if (!sidecar.uploads.tryAcquire(size)) {
        throw stop(Disconnect.SERVER_BUSY, sidecar.uploads.refusalText());
      }
      charged = size;
      awaitRest(context, sidecar.settings.transferTimeout(size));
    }
  }

  /** Under back-pressure the client is not read, so its timeout starts again. */
  private void awaitRest(ChannelHandlerContext context, Duration time) {
    timeout.set(
        time,
        () -> {
          if (context.channel().config().isAutoRead()) {
            context.close();
          } else {
            awaitRest(context, time);
          }
        });
  }

  @Override
  protected void handlerRemoved0(ChannelHandlerContext context) {
    release();
  }

  /** Returns the next packet's size with its fixed header, or 0 while that is incomplete. */
  private int packetSize(ByteBuf in) {
    int length = 0;
    for (int i = 1; i < in.readableBytes(); i++) {
      int digit = in.getUnsignedByte(in.readerIndex() + i);
      length |= (digit & 0x7F) << (7 * (i - 1));
      if (digit < 0x80) {
        return 1 + i + length;
      }
      if (i == MAX_LENGTH_BYTES) {
        throw stop(Disconnect.MALFORMED_PACKET, "a packet's length has more than four bytes");
      }
    }
    return 0;
  }

  private MqttViolation stop(Disconnect code, String why) {
    broken = true;
    return new MqttViolation(code, why);
  }

  private void release() {
    sidecar.uploads.release(charged);
    charged = 0;
    timeout.cancel();
  }
}
