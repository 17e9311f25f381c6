package dev.tactus.sim.world;

import dev.tactus.protocol.api.Capability;
import dev.tactus.protocol.api.Delivery;
import dev.tactus.protocol.api.DeliveryHandle;
import dev.tactus.protocol.api.EndpointListener;
import dev.tactus.protocol.api.Failure;
import dev.tactus.protocol.api.PeerEvent;
import dev.tactus.protocol.api.RetryPolicy;
import dev.tactus.protocol.api.SavedBudget;
import dev.tactus.protocol.wire.Metadata;
import dev.tactus.sim.check.DeliveryId;
import dev.tactus.sim.check.FailureCause;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The application above one process's endpoint. It reports each send, delivery and outcome to the
 * checker.
 */
final class SimApplication implements EndpointListener {
  private final SimProcess process;
  private final World world;
  private final Host host;
  private final Map<String, ChannelConsumer> consumers = new HashMap<>();

  SimApplication(SimProcess process) {
    this.process = process;
    this.world = process.world;
    this.host = process.host;
  }

  ChannelConsumer consumer(String channel) {
    return consumers.computeIfAbsent(channel, unused -> new ChannelConsumer(process, channel));
  }

  void submit(Flow flow, List<TrackedMessage> messages, boolean again) {
    for (TrackedMessage message : messages) {
      world.log(host, again ? "sends again" : "sends", message);
      if (again) {
        world.checker.resent(message.number());
      } else {
        world.checker.sent(message.sent);
      }
    }
    SimBatch batch = SimBatch.of(messages, process, again);
    process.call().send(process.clockNs(), flow.peer, flow.channel, batch);
  }

  @Override
  public void delivered(Delivery delivery, DeliveryHandle handle) {
    Delivery.Origin origin = delivery.origin();
    ChannelConsumer consumer = consumer(channelOf(origin));
    for (int i = 0; i < delivery.count(); i++) {
      byte[] bytes = delivery.payloads().get(i);
      byte[] payload =
          delivery.hasMetadata()
              ? Arrays.copyOfRange(bytes, Metadata.lengthAt(bytes, 0), bytes.length)
              : bytes;
      long sequence = delivery.firstSequence() + i;
      DeliveryId id = new DeliveryId(origin.sender(), origin.epoch(), channelOf(origin), sequence);
      int number = world.messages.numberOf(id, payload);
      world.log(host, delivery.possiblySeen() ? "is offered, marked," : "is offered", id);
      world.checker.delivered(host.name(), number, id, payload, delivery.possiblySeen());
      TrackedMessage message = world.messages.get(number);
      if (!origin
          .retryPolicy()
          .equals(message.storedAs == null ? RetryPolicy.NONE : SimBatch.STORED)) {
        throw new IllegalStateException(id + " came with " + origin.retryPolicy());
      }
      requireItsHeaders(message, delivery.hasMetadata() ? Metadata.at(bytes, 0) : Metadata.NONE);
      message.readyNs = Math.min(message.readyNs, world.nowNs());
      message.id = id;
      message.marked = delivery.possiblySeen();
      consumer.add(delivery, handle, i, message);
    }
  }

  private void requireItsHeaders(TrackedMessage message, Metadata came) {
    boolean hasAny = message.sent.metadataBytes() > 0;
    Metadata given = hasAny ? SimBatch.metadataOf(message.number()) : Metadata.NONE;
    if (!came.equals(given) && !(given.dispensable() && came.equals(Metadata.NONE))) {
      throw new IllegalStateException(message + " came with " + came);
    }
    if (!came.equals(Metadata.NONE) && !host.settings().capabilities().has(Capability.METADATA)) {
      throw new IllegalStateException(message + " brought headers to a node that takes none");
    }
  }

  @Override
  public void withdrawn(Delivery.Origin origin, long sequence) {
    consumer(channelOf(origin)).withdraw(origin, sequence);
  }

  void confirmed(SimBatch batch, int from, int to) {
    for (int i = from; i < to; i++) {
      TrackedMessage message = batch.end(i);
      world.log(host, "succeeds with", message);
      world.checker.succeeded(world.nowNs(), message.number());
      end(message, null);
    }
  }

  void failed(SimBatch batch, int from, int to, Failure failure) {
    FailureCause cause = FailureCause.valueOf(failure.cause().name());
    for (int i = from; i < to; i++) {
      TrackedMessage message = batch.end(i);
      world.log(host, "fails with", List.of(message, failure));
      world.checker.failed(world.nowNs(), message.number(), cause, failure.mayHaveBeenDelivered());
      end(message, failure);
    }
  }

  @Override
  public void peerChanged(String peer, PeerEvent event) {
    world.log(host, event.name(), peer);
    host.peerChanges.add(new Host.PeerChange(world.nowNs(), peer, event));
    if (event == PeerEvent.FORGOTTEN) {
      world.checker.forgot(host.name(), peer);
    }
  }

  @Override
  public void linkBudgetSpent(String link, SavedBudget saved) {
    process.host.links().onBudgetSpent(link, saved);
  }

  @Override
  public void budgetSpent(SavedBudget saved) {
    host.onBudgetSpent(saved);
  }

  @Override
  public void addressWanted(String peer) {
    process.after(HandlerModel.HANDOFF_NS, () -> host.lookUp(peer));
  }

  @Override
  public void warning(String text) {
    world.log(host, "warns:", text);
    host.warnings.add(text);
  }

  private static String channelOf(Delivery.Origin origin) {
    return origin.kind().internalName(origin.channel());
  }

  private void end(TrackedMessage message, @Nullable Failure failure) {
    message.endedNs = world.nowNs();
    message.failure = failure;
    message.flow.ended(message);
  }
}
