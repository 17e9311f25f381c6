package dev.tactus.internal;

import dev.tactus.SendException;
import dev.tactus.internal.io.IoScheduler;
import dev.tactus.internal.io.NanoClock;
import dev.tactus.internal.spi.Inbox;
import dev.tactus.internal.spi.Outbox;
import dev.tactus.internal.spi.Shipment;
import dev.tactus.internal.spi.Verdicts;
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

/** The endpoint's side of the seam: it is the last outbox, and it feeds the first inbox. */
final class EndpointAdapter implements Outbox, Verdicts {
  private static final Logger LOG = LoggerFactory.getLogger(EndpointAdapter.class);

  private final IoScheduler turns;
  private final PeerEventPublisher announcer;
  private final Endpoint endpoint;

  // These need the endpoint, and so come later, though before its first turn.
  private Inbox inbox = (delivery, verdicts) -> {};
  private Consumer<String> addressWanted = peer -> {};
  private BiConsumer<String, Boolean> upChanged = (peer, up) -> {};

  EndpointAdapter(EndpointSettings settings, IoScheduler turns, PeerEventPublisher announcer) {
    this.turns = turns;
    this.announcer = announcer;
    endpoint = new ProtocolEndpoint(settings, new Relay(), new SecureRandom());
  }

  void connect(Inbox inbox, Consumer<String> addressWanted, BiConsumer<String, Boolean> upChanged) {
    this.upChanged = upChanged;
    this.inbox = inbox;
    this.addressWanted = addressWanted;
  }

  Endpoint endpoint() {
    return endpoint;
  }

  @Override
  public void submit(Shipment shipment) {
    endpoint.send(NanoClock.nowNs(), shipment.peer(), shipment.channel(), shipment);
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
      inbox.deliver(delivery, EndpointAdapter.this);
    }

    @Override
    public void confirmed(MessageBatch parcel, int from, int to) {
      ((Shipment) parcel).settle(from, to, null);
    }

    @Override
    public void failed(MessageBatch parcel, int from, int to, Failure failure) {
      SendException.Reason reason = SendException.Reason.valueOf(failure.cause().name());
      ((Shipment) parcel)
          .settle(
              from,
              to,
              new SendException(reason, failure.mayHaveBeenDelivered(), failure.detail()));
    }

    @Override
    public void peerChanged(String peer, PeerEvent event) {
      if (event != PeerEvent.RESTARTED) {
        upChanged.accept(peer, event == PeerEvent.UP);
      }
      announcer.announce(peer, event);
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
