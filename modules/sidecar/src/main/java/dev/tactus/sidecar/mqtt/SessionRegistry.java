package dev.tactus.sidecar.mqtt;

import dev.tactus.sidecar.core.SidecarContext;
import dev.tactus.sidecar.topic.MqttText;
import io.netty.handler.codec.mqtt.MqttReasonCodes.Disconnect;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Knows each session by its client's identifier, and bounds those whose clients are away. */
final class SessionRegistry {
  private final SidecarContext sidecar;
  private final Topics topics;
  private final RefusalLog log;
  private final @Nullable SessionFile file;
  private final Map<String, SessionHandler> connected = new HashMap<>();
  private final BoundedCache<String, MqttSession> suspended;

  /** Of ended sessions, since many clients resend after a clean start too. */
  private final BoundedCache<String, PublishHistory> histories =
      new BoundedCache<>(BoundedCache.shareOfHeap(32), history -> {});

  SessionRegistry(SidecarContext sidecar, Topics topics, RefusalLog log) {
    this.sidecar = sidecar;
    this.topics = topics;
    this.log = log;
    suspended = new BoundedCache<>(BoundedCache.shareOfHeap(16), this::evict);
    Path folder = sidecar.settings.broker().folder();
    file = folder == null || sidecar.settings.mqtt() == null ? null : new SessionFile(folder);
    if (file != null) {
      List<SessionFile.Entry> saved = file.read();
      sidecar.loop.execute(() -> saved.forEach(this::restore));
    }
  }

  /** Disconnects any client with this identifier, and returns its session if that goes on. */
  @Nullable MqttSession resume(String id, boolean cleanStart) {
    SessionHandler rival = connected.get(id);
    if (rival != null) {
      rival.disconnect(Disconnect.SESSION_TAKEN_OVER, "another client has this identifier");
    }
    if (cleanStart) {
      discard(id);
    }
    MqttSession session = suspended.remove(id);
    if (session != null) {
      session.resume();
    }
    return session;
  }

  MqttSession create(String id) {
    PublishHistory earlier = histories.remove(id);
    return new MqttSession(sidecar, id, earlier == null ? new PublishHistory() : earlier);
  }

  void onConnected(MqttSession session, SessionHandler handler) {
    connected.put(session.id, handler);
    save(session);
  }

  void onDisconnected(MqttSession session, MqttSession.@Nullable Will will, boolean anonymous) {
    connected.remove(session.id);
    session.suspend(will, () -> discard(session.id));
    if (session.isKept()) {
      save(session);
      suspended.put(session.id, session, session.bytes());
    } else {
      end(session, !anonymous);
    }
  }

  /** Returns a future that completes once a restart would find the session as it is now. */
  CompletableFuture<Void> save(MqttSession session) {
    if (file == null) {
      return CompletableFuture.completedFuture(null);
    }
    return session.isKept()
        ? file.put(
            new SessionFile.Entry(
                session.id, session.expirySeconds, session.subscriptions.options()))
        : file.remove(session.id);
  }

  void close() {
    for (SessionHandler each : List.copyOf(connected.values())) {
      each.disconnect(Disconnect.SERVER_SHUTTING_DOWN, "the sidecar is shutting down");
    }
    if (file != null) {
      file.close();
    }
  }

  private void restore(SessionFile.Entry saved) {
    MqttSession session = create(saved.id());
    session.expirySeconds = saved.expirySeconds();
    List<TopicSubscription> subscriptions = new ArrayList<>();
    for (TopicSubscription.Options options : saved.subscriptions()) {
      try {
        subscriptions.add(topics.subscription(options));
      } catch (IllegalArgumentException e) {
        log.add(
            RefusalLog.Kind.SUBSCRIPTION,
            () ->
                "The MQTT session %s has lost a subscription: %s"
                    .formatted(MqttText.quoted(saved.id()), e.getMessage()));
      }
    }
    session.subscriptions = new SubscriptionSet(subscriptions);
    onDisconnected(session, null, false);
  }

  private void discard(String id) {
    MqttSession session = suspended.remove(id);
    if (session != null) {
      end(session, true);
    }
  }

  private void evict(MqttSession session) {
    log.add(
        RefusalLog.Kind.LIMIT,
        () ->
            "Ending the MQTT session %s, since those of absent clients fill their share of the heap"
                .formatted(MqttText.quoted(session.id)));
    end(session, true);
  }

  private void end(MqttSession session, boolean mayReturn) {
    session.end();
    if (file != null) {
      file.remove(session.id);
    }
    if (mayReturn && !session.history.isEmpty()) {
      histories.put(
          session.id, session.history, session.history.bytes() + 2L * session.id.length());
    }
  }
}
