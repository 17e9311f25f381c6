package dev.tactus.sidecar.mqtt;

import dev.tactus.sidecar.core.SidecarContext;
import dev.tactus.sidecar.mqtt.packet.MqttFrameDecoder;
import io.netty.channel.ChannelPipeline;
import io.netty.handler.codec.mqtt.MqttDecoder;
import io.netty.handler.codec.mqtt.MqttEncoder;
import io.netty.handler.flush.FlushConsolidationHandler;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Sets up MQTT connections, and holds what they share.
 *
 * <p>Threads: it is made on any, and then belongs to the sidecar's loop. Any may read its count.
 */
public final class MqttBroker {
  final SidecarContext sidecar;
  final Topics topics;
  final RefusalLog log;
  final RetainedMessages retained;
  final SessionRegistry sessions;
  private final AtomicLong dropped = new AtomicLong();

  /** Reads the sessions that an earlier process kept. */
  public MqttBroker(SidecarContext sidecar) {
    this.sidecar = sidecar;
    topics = new Topics(sidecar);
    log = new RefusalLog(sidecar);
    retained = new RetainedMessages(log);
    if (sidecar.settings.mqtt() != null) {
      sidecar.setLeaseListener(retained::update);
    }
    sessions = new SessionRegistry(sidecar, topics, log);
  }

  /** Adds the handlers of one connection. */
  public void serve(ChannelPipeline pipeline, boolean overLimit) {
    MqttFrameDecoder frames = new MqttFrameDecoder(sidecar);
    pipeline.addLast(
        new FlushConsolidationHandler(256, true),
        frames,
        new MqttDecoder(MqttFrameDecoder.largestPacket(sidecar)),
        MqttEncoder.INSTANCE,
        new MqttConnection(this, new ConnectedClient(this, pipeline.channel()), frames, overLimit));
  }

  /** Returns how many messages have failed whose publishers could not be told. */
  public long dropped() {
    return dropped.get();
  }

  /** Disconnects every client, because the sidecar is shutting down. */
  public void close() {
    sessions.close();
  }

  void countDropped(int messages) {
    dropped.addAndGet(messages);
  }
}
