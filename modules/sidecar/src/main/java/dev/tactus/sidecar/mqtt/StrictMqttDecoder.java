package dev.tactus.sidecar.mqtt;

import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelPipeline;
import io.netty.handler.codec.mqtt.MqttDecoder;
import io.netty.handler.codec.mqtt.MqttMessage;
import io.netty.handler.codec.mqtt.MqttReasonCodes.Disconnect;
import io.netty.util.ReferenceCountUtil;
import java.util.ArrayList;
import java.util.List;

/**
 * Makes each of the {@link MqttFrameDecoder}'s packets exactly one message. Netty's decoder follows
 * the lengths inside a packet past its end, and takes bytes that are left over for the next packet.
 */
final class StrictMqttDecoder extends ChannelInboundHandlerAdapter {
  private final List<MqttMessage> decoded = new ArrayList<>();
  private final Collector collector = new Collector();
  private boolean broken;

  private StrictMqttDecoder() {}

  /** Adds the decoder, between the two handlers that watch it. */
  static void decode(ChannelPipeline pipeline, int largestPacket) {
    StrictMqttDecoder watcher = new StrictMqttDecoder();
    pipeline.addLast(watcher, new MqttDecoder(largestPacket), watcher.collector);
  }

  @Override
  public void channelRead(ChannelHandlerContext context, Object frame) {
    ByteBuf packet = (ByteBuf) frame;
    try {
      if (!broken) {
        context.fireChannelRead(packet.retain());
        broken = decoded.size() != 1 || packet.isReadable();
        if (broken && (decoded.isEmpty() || decoded.get(0).decoderResult().isSuccess())) {
          throw new MqttViolation(
              Disconnect.MALFORMED_PACKET, "a packet does not match its length");
        }
        context.pipeline().context(collector).fireChannelRead(decoded.remove(0));
      }
    } finally {
      decoded.forEach(ReferenceCountUtil::release);
      decoded.clear();
      packet.release();
    }
  }

  private final class Collector extends ChannelInboundHandlerAdapter {
    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
      decoded.add((MqttMessage) message);
    }
  }
}
