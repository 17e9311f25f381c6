package dev.tactus.sim.world;

import dev.tactus.protocol.api.Delivery;
import dev.tactus.protocol.api.EndpointListener;
import dev.tactus.protocol.api.Failure;
import dev.tactus.protocol.api.MessageBatch;
import dev.tactus.protocol.api.PeerEvent;
import dev.tactus.protocol.api.RetryPolicy;
import dev.tactus.sim.check.Cause;
import dev.tactus.sim.check.Label;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What runs above one process's endpoint. It tells the checker all that it does and is told. */
final class Application implements EndpointListener {
  private final Incarnation process;
  private final World world;
  private final Host host;
  private final Map<String, Inbox> inboxes = new HashMap<>();

  Application(Incarnation process) {
    this.process = process;
    this.world = process.world;
    this.host = process.host;
  }

  Inbox inbox(String channel) {
    return inboxes.computeIfAbsent(channel, unused -> new Inbox(process, channel));
  }

  void submit(Flow flow, List<Message> messages, boolean again) {
    for (Message message : messages) {
      world.note(host, again ? "sends again" : "sends", message);
      if (again) {
        world.checker.resent(message.number());
      } else {
        world.checker.sent(message.sent);
      }
    }
    Batch batch = Batch.of(messages, process, again);
    process.call().send(process.clockNs(), flow.peer, flow.channel, batch);
  }

  @Override
  public void delivered(Delivery delivery) {
    Delivery.Origin origin = delivery.origin();
    Inbox inbox = inbox(origin.channel());
    for (int i = 0; i < delivery.count(); i++) {
      byte[] payload = delivery.payloads().get(i);
      long sequence = delivery.firstSequence() + i;
      Label label = new Label(origin.sender(), origin.epoch(), origin.channel(), sequence);
      int number = world.journal.numberOf(label, payload);
      world.note(host, delivery.possiblySeen() ? "is offered, marked," : "is offered", label);
      world.checker.offered(host.name(), number, label, payload, delivery.possiblySeen());
      Message message = world.journal.get(number);
      if (!origin
          .retryPolicy()
          .equals(message.storedAs == null ? RetryPolicy.NONE : Batch.STORED)) {
        throw new IllegalStateException(label + " came with " + origin.retryPolicy());
      }
      message.readyNs = Math.min(message.readyNs, world.nowNs());
      message.label = label;
      message.marked = delivery.possiblySeen();
      inbox.add(delivery, i, message);
    }
  }

  @Override
  public void confirmed(MessageBatch parcel, int from, int to) {
    for (int i = from; i < to; i++) {
      Message message = ((Batch) parcel).end(i);
      world.note(host, "succeeds with", message);
      world.checker.succeeded(world.nowNs(), message.number());
      end(message, null);
    }
  }

  @Override
  public void failed(MessageBatch parcel, int from, int to, Failure failure) {
    Cause cause = Cause.valueOf(failure.cause().name());
    for (int i = from; i < to; i++) {
      Message message = ((Batch) parcel).end(i);
      world.note(host, "fails with", List.of(message, failure));
      world.checker.failed(world.nowNs(), message.number(), cause, failure.mayHaveBeenDelivered());
      end(message, failure);
    }
  }

  @Override
  public void peerChanged(String peer, PeerEvent event) {
    world.note(host, event.name(), peer);
    host.notices.add(new Host.Notice(world.nowNs(), peer, event));
    if (event == PeerEvent.FORGOTTEN) {
      world.checker.forgot(host.name(), peer);
    }
  }

  @Override
  public void addressWanted(String peer) {
    process.after(Handler.HANDOVER_NS, () -> host.lookUp(peer));
  }

  @Override
  public void warning(String text) {
    world.note(host, "warns:", text);
    host.warnings.add(text);
  }

  private void end(Message message, @Nullable Failure failure) {
    message.endedNs = world.nowNs();
    message.failure = failure;
    message.flow.ended(message);
  }
}
