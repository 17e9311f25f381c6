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

/** Connects the protocol endpoint to the {@link StorageStage}, in both directions. */
final class EndpointAdapter implements EndpointPort, Acknowledger {
  private static final Logger LOG = LoggerFactory.getLogger(EndpointAdapter.class);

  private final IoScheduler turns;
  private final PeerEventPublisher announcer;
  private final StorageStage stage;
  private final Endpoint endpoint;

  // These need the endpoint, and so come later, though before its first turn.

  private Consumer<String> addressWanted = peer -> {};
  private BiConsumer<String, Boolean> upChanged = (peer, up) -> {};

  EndpointAdapter(
      EndpointSettings settings,
      IoScheduler turns,
      PeerEventPublisher announcer,
      StorageStage stage) {
    this.stage = stage;
    this.turns = turns;
    this.announcer = announcer;
    endpoint = new ProtocolEndpoint(settings, new Relay(), new SecureRandom());
  }

  void connect(Consumer<String> addressWanted, BiConsumer<String, Boolean> upChanged) {
    this.upChanged = upChanged;

    this.addressWanted = addressWanted;
  }

  Endpoint endpoint() {
    return endpoint;
  }

  @Override
  public void submit(OutboundBatch shipment) {
    endpoint.send(NanoClock.nowNs(), shipment.peer(), shipment.channel(), shipment);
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
    turns.execute(() -> countHandlerRetry(delivery.origin().sender()));
  }

  @Override
  public void confirm(Delivery delivery, int from, int to) {
    turns.execute(() -> endpoint.confirm(NanoClock.nowNs(), delivery, from, to));
  }

  @Override
  public void reject(Delivery delivery, int index, String reason) {
    turns.execute(() -> endpoint.reject(NanoClock.nowNs(), delivery, index, reason));
  }

  @Override
  public void expire(Delivery delivery, int index) {
    turns.execute(() -> endpoint.expire(NanoClock.nowNs(), delivery, index));
  }

  @Override
  public CompletableFuture<Void> recorded() {
    return CompletableFuture.completedFuture(null);
  }

  private final class Relay implements EndpointListener {
    @Override
    public void delivered(Delivery delivery) {
      stage.deliver(delivery, EndpointAdapter.this);
    }

    @Override
    public void confirmed(MessageBatch parcel, int from, int to) {
      ((OutboundBatch) parcel).settle(from, to, null);
    }

    @Override
    public void failed(MessageBatch parcel, int from, int to, Failure failure) {
      SendException.Reason reason = SendException.Reason.valueOf(failure.cause().name());
      ((OutboundBatch) parcel)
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
      announcer.announce(peer, event);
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
