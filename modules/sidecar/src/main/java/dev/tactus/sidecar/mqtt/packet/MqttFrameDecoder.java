package dev.tactus.sidecar.mqtt.packet;

import dev.tactus.sidecar.core.OneShotTimer;
import dev.tactus.sidecar.core.SidecarContext;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPipeline;
import io.netty.handler.codec.ByteToMessageDecoder;
import io.netty.handler.codec.mqtt.MqttMessageType;
import io.netty.handler.codec.mqtt.MqttReasonCodes.Disconnect;
import java.util.List;
import java.util.function.IntPredicate;

/**
 * Splits the stream into whole, valid packets, and checks each one's length before buffering it.
 * Netty's decoder has the same limit before and after authentication, and none across connections.
 */
public final class MqttFrameDecoder extends ByteToMessageDecoder {
  /** The limit of a CONNECT, of a topic with its properties, and of what the limiter ignores. */
  private static final int SMALL_BYTES = 16_384;

  /** Fits a client's largest set of topic filters. Each decodes to far more than its bytes. */
  private static final int FILTERS_BYTES = 512 << 10;

  private static final int MAX_LENGTH_BYTES = 4;
  public static final int MQTT_MAX_BYTES = 268_435_455;

  private final SidecarContext sidecar;
  private final OneShotTimer timeout;
  private final PacketValidator validator = new PacketValidator();
  private IntPredicate admitsPublish = size -> true;
  private boolean first = true;
  private boolean broken;
  private int charged;

  public MqttFrameDecoder(SidecarContext sidecar) {
    this.sidecar = sidecar;
    timeout = new OneShotTimer(sidecar);
  }

  public static int largestPacket(SidecarContext sidecar) {
    return Math.min(MQTT_MAX_BYTES, sidecar.node.maxMessageBytes() + SMALL_BYTES);
  }

  /** Whether the client's CONNECT said that it is a broker's bridge. */
  public boolean isBridge() {
    return validator.isBridge();
  }

  /**
   * Stops before a PUBLISH whose size the test does not admit, until {@link #resume}. The test must
   * then have turned off the channel's reading.
   */
  public void holdBackUnless(IntPredicate admitsPublish) {
    this.admitsPublish = admitsPublish;
  }

  /** Decodes what was held back. */
  public void resume(ChannelPipeline pipeline) {
    ChannelHandlerContext context = pipeline.context(this);
    if (context != null) {
      try {
        channelRead(context, Unpooled.EMPTY_BUFFER);
        channelReadComplete(context);
      } catch (Exception e) {
        context.fireExceptionCaught(e);
      }
    }
  }

  /** Netty would go on reading for as long as no packet comes out. */
  @Override
  public void channelReadComplete(ChannelHandlerContext context) throws Exception {
    if (context.channel().config().isAutoRead()) {
      super.channelReadComplete(context);
    } else {
      context.fireChannelReadComplete();
    }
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
    if (type == MqttMessageType.PUBLISH.value() && charged == 0 && !admitsPublish.test(size)) {
      return;
    }
    if (size > 0 && in.readableBytes() >= size) {
      first = false;
      release();
      validate(in.slice(in.readerIndex(), size));
      out.add(in.readRetainedSlice(size));
    } else if (size > SMALL_BYTES && charged == 0) {
      if (!sidecar.uploads.tryAcquire(size)) {
        throw stop(Disconnect.SERVER_BUSY, sidecar.uploads.refusalText());
      }
      charged = size;
      String why = "it stalled amid a packet of " + size + " bytes";
      timeout.set(
          sidecar.settings.transferTimeout(size),
          () -> context.fireExceptionCaught(stop(Disconnect.UNSPECIFIED_ERROR, why)));
    }
  }

  private void validate(ByteBuf packet) {
    try {
      validator.check(packet);
    } catch (MqttViolation e) {
      broken = true;
      throw e;
    }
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
