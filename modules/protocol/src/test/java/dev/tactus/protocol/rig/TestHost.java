package dev.tactus.protocol.rig;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tactus.protocol.ProtocolEndpoint;
import dev.tactus.protocol.api.Delivery;
import dev.tactus.protocol.api.DeliveryHandle;
import dev.tactus.protocol.api.EndpointListener;
import dev.tactus.protocol.api.EndpointSettings;
import dev.tactus.protocol.api.Failure;
import dev.tactus.protocol.api.MessageBatch;
import dev.tactus.protocol.api.PeerEvent;
import dev.tactus.protocol.api.Time;
import java.lang.ref.WeakReference;
import java.net.InetSocketAddress;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.WeakHashMap;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;

/** A real endpoint on a {@link TestNetwork}, and a record of its events. */
public final class TestHost implements EndpointListener {
  public final String name;
  public InetSocketAddress address;
  public final ProtocolEndpoint endpoint;

  /** The messages that the usual handler has taken, as text. */
  public final List<String> received = new ArrayList<>();

  public final List<Failure> failures = new ArrayList<>();
  public final List<String> warnings = new ArrayList<>();
  public final List<PeerEvent> peerEvents = new ArrayList<>();
  public final List<Long> epochMasks = new ArrayList<>();
  public long confirmed;
  public long failed;
  public Consumer<Delivery> handler = this::take;

  /** What a look-up gives; each one takes the next in turn. */
  public final ArrayDeque<InetSocketAddress> records = new ArrayDeque<>();

  private final ArrayDeque<String> lookUps = new ArrayDeque<>();

  /**
   * Weak, so that tests of memory measure the endpoint alone. A delivery keeps its origin alive.
   */
  private final Map<Delivery.Origin, WeakReference<DeliveryHandle>> handles = new WeakHashMap<>();

  private TestNetwork network;
  private long clockOffsetNs;
  private final ArrayDeque<Delivery> arrived = new ArrayDeque<>();

  TestHost(TestNetwork network, EndpointSettings settings, RandomGenerator random) {
    this.network = network;
    name = settings.name();
    address = network.newAddress();
    endpoint = new ProtocolEndpoint(settings, this, random);
    endpoint.setDemand(clockNs(), true);
  }

  public TestHost keys(byte[]... keys) {
    endpoint.setKeys(clockNs(), List.of(keys));
    return this;
  }

  public TestHost identities(byte[] privateKey, Map<String, List<byte[]>> trusted) {
    endpoint.setIdentities(clockNs(), privateKey, trusted);
    return this;
  }

  public TestHost list(TestHost peer) {
    return list(peer.name, peer.address);
  }

  public TestHost list(String peer, InetSocketAddress at) {
    endpoint.addPeer(clockNs(), peer, at);
    return this;
  }

  public void send(String peer, String text) {
    endpoint.send(clockNs(), peer, "default", batch(text.getBytes(UTF_8), null));
  }

  /** Returns a batch whose outcomes this host counts. Without {@code ends} it is one message. */
  public MessageBatch batch(byte[] bytes, int[] ends) {
    return batch(bytes, ends, clockNs());
  }

  public MessageBatch batch(byte[] bytes, int[] ends, long submittedNs) {
    return new MessageBatch(bytes, ends, ends == null ? 1 : ends.length, submittedNs) {
      @Override
      public void onOutcome(int from, int to, Failure failure) {
        if (failure == null) {
          confirmed += to - from;
        } else {
          failed += to - from;
          failures.add(failure);
        }
      }
    };
  }

  public DeliveryHandle handleOf(Delivery delivery) {
    return handles.get(delivery.origin()).get();
  }

  public void confirm(Delivery delivery) {
    handleOf(delivery).confirm(clockNs(), delivery, 0, delivery.count());
  }

  /** The usual handler. */
  public void take(Delivery delivery) {
    for (int i = 0; i < delivery.count(); i++) {
      received.add(new String(delivery.payloads().get(i), UTF_8));
    }
    confirm(delivery);
  }

  void receive(InetSocketAddress from, byte[] datagram) {
    endpoint.receive(clockNs(), from, datagram, datagram.length);
  }

  long poll() {
    while (!lookUps.isEmpty()) {
      records.add(records.element());
      endpoint.resolved(clockNs(), lookUps.remove(), records.remove());
    }
    while (!arrived.isEmpty()) {
      handler.accept(arrived.remove());
    }
    long nextNs =
        endpoint.poll(
            clockNs(),
            (to, datagram, length) -> network.send(address, to, Arrays.copyOf(datagram, length)));
    return nextNs == Time.NEVER ? nextNs : nextNs - clockOffsetNs;
  }

  void moveTo(TestNetwork other, long clockBehindNs, InetSocketAddress at) {
    clockOffsetNs = -clockBehindNs;
    network = other;
    address = at;
  }

  public long clockNs() {
    return network.nowNs() + clockOffsetNs;
  }

  @Override
  public void delivered(Delivery delivery, DeliveryHandle handle) {
    handles.put(delivery.origin(), new WeakReference<>(handle));
    arrived.add(delivery);
  }

  @Override
  public void peerChanged(String peer, PeerEvent event) {
    peerEvents.add(event);
  }

  @Override
  public void rolledBack(String peer, long epochMask) {
    epochMasks.add(epochMask);
  }

  @Override
  public void addressWanted(String peer) {
    if (!records.isEmpty()) {
      lookUps.add(peer);
    }
  }

  @Override
  public void warning(String text) {
    warnings.add(text);
  }
}
