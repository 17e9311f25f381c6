package dev.tactus.internal;

import dev.tactus.SendException;
import dev.tactus.internal.io.IoScheduler;
import dev.tactus.internal.io.NanoClock;
import dev.tactus.internal.spi.Acknowledger;
import dev.tactus.internal.spi.EndpointPort;
import dev.tactus.internal.spi.OutboundBatch;
import dev.tactus.internal.spi.StorageStage;
import dev.tactus.protocol.Endpoint;
import dev.tactus.protocol.ProtocolEndpoint;
import dev.tactus.protocol.api.Delivery;
import dev.tactus.protocol.api.EndpointListener;
import dev.tactus.protocol.api.EndpointSettings;
import dev.tactus.protocol.api.Failure;
import dev.tactus.protocol.api.MessageBatch;
import dev.tactus.protocol.api.PeerEvent;
import java.security.SecureRandom;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Adapts the protocol's endpoint to the node: it sends what the storage stage submits, and delivers
 * to that stage what arrives.
 *
 * <p>Threads: the endpoint and its events belong to the I/O thread. Any thread may give a verdict,
 * which is handed there as a command.
 */
final class EndpointAdapter implements EndpointPort, Acknowledger {
  private static final Logger LOG = LoggerFactory.getLogger(EndpointAdapter.class);

  private final IoScheduler scheduler;
  private final PeerEventPublisher peerEvents;
  private final StorageStage stage;
  private final Endpoint endpoint;

  // These depend on the endpoint, so they are set after it is made and before its first poll.

  private Consumer<String> addressWanted = peer -> {};
  private BiConsumer<String, Boolean> upChanged = (peer, up) -> {};

  EndpointAdapter(
      EndpointSettings settings,
      IoScheduler scheduler,
      PeerEventPublisher peerEvents,
      StorageStage stage) {
    this.stage = stage;
    this.scheduler = scheduler;
    this.peerEvents = peerEvents;
    endpoint = new ProtocolEndpoint(settings, new Listener(), new SecureRandom());
  }

  void connect(Consumer<String> addressWanted, BiConsumer<String, Boolean> upChanged) {
    this.upChanged = upChanged;

    this.addressWanted = addressWanted;
  }

  Endpoint endpoint() {
    return endpoint;
  }

  @Override
  public void submit(OutboundBatch batch) {
    endpoint.send(NanoClock.nowNs(), batch.peer(), batch.channel(), batch);
  }

  @Override
  public boolean knowsPeer(String peer) {
    return endpoint.knows(peer);
  }

  @Override
  public void hurry(String peer) {
    endpoint.hurry(NanoClock.nowNs(), peer);
  }

  @Override
  public void countHandlerRetry(String peer) {
    endpoint.countHandlerRetry(peer);
  }

  @Override
  public void onRetry(Delivery delivery) {
    scheduler.execute(() -> countHandlerRetry(delivery.origin().sender()));
  }

  @Override
  public void confirm(Delivery delivery, int from, int to) {
    scheduler.execute(() -> endpoint.confirm(NanoClock.nowNs(), delivery, from, to));
  }

  @Override
  public void reject(Delivery delivery, int index, String reason) {
    scheduler.execute(() -> endpoint.reject(NanoClock.nowNs(), delivery, index, reason));
  }

  @Override
  public void expire(Delivery delivery, int index) {
    scheduler.execute(() -> endpoint.expire(NanoClock.nowNs(), delivery, index));
  }

  @Override
  public CompletableFuture<Void> recorded() {
    return CompletableFuture.completedFuture(null);
  }

  private final class Listener implements EndpointListener {
    @Override
    public void delivered(Delivery delivery) {
      stage.deliver(delivery, EndpointAdapter.this);
    }

    @Override
    public void confirmed(MessageBatch batch, int from, int to) {
      ((OutboundBatch) batch).settle(from, to, null);
    }

    @Override
    public void failed(MessageBatch batch, int from, int to, Failure failure) {
      SendException.Reason reason = SendException.Reason.valueOf(failure.cause().name());
      ((OutboundBatch) batch)
          .settle(
              from,
              to,
              new SendException(reason, failure.mayHaveBeenDelivered(), failure.detail()));
    }

    @Override
    public void peerChanged(String peer, PeerEvent event) {
      stage.onPeerEvent(peer, event);
      if (event != PeerEvent.RESTARTED) {
        upChanged.accept(peer, event == PeerEvent.UP);
      }
      peerEvents.publish(peer, event);
    }

    @Override
    public void rolledBack(String peer, long epochMask) {
      stage.onRolledBack(peer, epochMask);
    }

    @Override
    public void addressWanted(String peer) {
      addressWanted.accept(peer);
    }

    @Override
    public void warning(String text) {
      LOG.warn("{}", text);
    }
  }
}
