package dev.tactus.internal;

import dev.tactus.internal.io.IoScheduler;
import dev.tactus.internal.io.NanoClock;
import dev.tactus.internal.receive.Withdrawals;
import dev.tactus.internal.spi.Confirmer;
import dev.tactus.internal.spi.EndpointPort;
import dev.tactus.internal.spi.OutboundBatch;
import dev.tactus.internal.spi.StorageStage;
import dev.tactus.protocol.Endpoint;
import dev.tactus.protocol.ProtocolEndpoint;
import dev.tactus.protocol.api.CallOutlook;
import dev.tactus.protocol.api.Delivery;
import dev.tactus.protocol.api.DeliveryHandle;
import dev.tactus.protocol.api.EndpointListener;
import dev.tactus.protocol.api.EndpointSettings;
import dev.tactus.protocol.api.PeerEvent;
import dev.tactus.protocol.api.SavedBudget;
import java.security.SecureRandom;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Adapts the protocol's endpoint to the node: it sends what the storage stage submits, and delivers
 * to that stage what arrives. Requests and replies go past the stage.
 *
 * <p>Threads: the endpoint and its events belong to the I/O thread. Any thread may give a verdict,
 * which is handed there as a command.
 */
final class EndpointAdapter implements EndpointPort {
  private static final Logger LOG = LoggerFactory.getLogger(EndpointAdapter.class);

  private final IoScheduler scheduler;
  private final PeerEventPublisher peerEvents;
  private final StorageStage stage;
  private final Endpoint endpoint;
  private final Withdrawals withdrawals = new Withdrawals();

  /** It depends on the endpoint, so it is set after that is made and before its first poll. */
  private @Nullable NodeEvents events;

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

  void connect(NodeEvents events) {
    this.events = events;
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
  public CallOutlook outlook(String peer, String channel, int bytes) {
    return endpoint.outlook(NanoClock.nowNs(), peer, channel, bytes);
  }

  @Override
  public void withdraw(String peer, String channel, String key) {
    endpoint.withdraw(NanoClock.nowNs(), peer, channel, key);
  }

  @Override
  public void flush(String peer) {
    endpoint.flush(NanoClock.nowNs(), peer);
  }

  @Override
  public void countHandlerRetry(String peer) {
    endpoint.countHandlerRetry(peer);
  }

  private NodeEvents events() {
    return Objects.requireNonNull(events, "the node has not started");
  }

  /** Hands each verdict to the I/O thread, and there to the handle of the delivery's channel. */
  private final class ChannelConfirmer implements Confirmer {
    private final DeliveryHandle handle;

    ChannelConfirmer(DeliveryHandle handle) {
      this.handle = handle;
    }

    @Override
    public void onRetry(Delivery delivery) {
      scheduler.execute(() -> countHandlerRetry(delivery.origin().sender()));
    }

    @Override
    public void confirm(Delivery delivery, int from, int to) {
      scheduler.execute(
          () -> {
            withdrawals.remove(delivery, from, to);
            handle.confirm(NanoClock.nowNs(), delivery, from, to);
          });
    }

    @Override
    public void reject(Delivery delivery, int index, String reason) {
      scheduler.execute(
          () -> {
            withdrawals.remove(delivery, index, index + 1);
            handle.reject(NanoClock.nowNs(), delivery, index, reason);
          });
    }

    @Override
    public void expire(Delivery delivery, int index) {
      scheduler.execute(
          () -> {
            if (isWithdrawn(delivery, index)) {
              withdrawals.remove(delivery, index, index + 1);
              handle.dropWithdrawn(NanoClock.nowNs(), delivery, index);
            } else {
              handle.expire(NanoClock.nowNs(), delivery, index);
            }
          });
    }

    @Override
    public boolean isWithdrawn(Delivery delivery, int index) {
      return withdrawals.contains(delivery, index);
    }

    @Override
    public CompletableFuture<Void> recorded() {
      return CompletableFuture.completedFuture(null);
    }
  }

  private final class Listener implements EndpointListener {
    /** Consecutive deliveries of one channel share it, and so allocate nothing. */
    private @Nullable ChannelConfirmer last;

    @Override
    public void delivered(Delivery delivery, DeliveryHandle handle) {
      if (last == null || !last.handle.equals(handle)) {
        last = new ChannelConfirmer(handle);
      }
      switch (delivery.origin().kind()) {
        case MESSAGES -> stage.deliver(delivery, last);
        case REQUESTS -> events().onRequests(delivery, last);
        case REPLIES -> events().onReplies(delivery, last);
      }
    }

    @Override
    public void withdrawn(Delivery.Origin origin, long sequence) {
      withdrawals.add(origin, sequence);
      events().onWithdrawn(origin);
    }

    @Override
    public void peerChanged(String peer, PeerEvent event) {
      stage.onPeerEvent(peer, event);
      events().onPeerEvent(peer, event);
      peerEvents.publish(peer, event);
    }

    @Override
    public void rolledBack(String peer, long epochMask) {
      stage.onRolledBack(peer, epochMask);
    }

    @Override
    public void budgetSpent(SavedBudget saved) {
      stage.saveBudget("", saved);
    }

    @Override
    public void linkBudgetSpent(String link, SavedBudget saved) {
      stage.saveBudget(link, saved);
    }

    @Override
    public void addressWanted(String peer) {
      events().onAddressWanted(peer);
    }

    @Override
    public void warning(String text) {
      LOG.warn("{}", text);
    }
  }
}
