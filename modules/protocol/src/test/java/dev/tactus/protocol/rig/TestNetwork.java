package dev.tactus.protocol.rig;

import dev.tactus.protocol.api.EndpointSettings;
import dev.tactus.protocol.api.Time;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.random.RandomGenerator;

/** Carries datagrams in virtual time, each in a millisecond. It opens no socket. */
public final class TestNetwork {
  /** An endpoint that wants so many polls in one instant is in a loop. */
  private static final int MOST_POLLS_AT_ONCE = 2000;

  private final SplittableRandom random;
  private final List<TestHost> hosts = new ArrayList<>();
  private final Map<InetSocketAddress, BiConsumer<InetSocketAddress, byte[]>> listeners =
      new HashMap<>();
  private final ArrayDeque<TestDatagram> underway = new ArrayDeque<>();
  private final List<Consumer<TestDatagram>> taps = new ArrayList<>();
  private Predicate<TestDatagram> lost = datagram -> false;
  private int addresses;
  private long nowNs = Time.SECOND;

  public TestNetwork() {
    this(TestSeeds.random());
  }

  public TestNetwork(SplittableRandom random) {
    this.random = random;
  }

  public static InetSocketAddress address(int host, int port) {
    try {
      byte[] bytes = ByteBuffer.allocate(4).putInt(127 << 24 | host).array();
      return new InetSocketAddress(InetAddress.getByAddress(bytes), port);
    } catch (UnknownHostException e) {
      throw new AssertionError(e);
    }
  }

  public InetSocketAddress newAddress() {
    return address(++addresses, 7400);
  }

  public long nowNs() {
    return nowNs;
  }

  public SplittableRandom random() {
    return random;
  }

  public byte[] newKey() {
    byte[] key = new byte[32];
    random.nextBytes(key);
    return key;
  }

  public TestHost start(String name, byte[]... keys) {
    return start(EndpointSettings.named(name), random.split()).keys(keys);
  }

  public TestHost start(EndpointSettings settings, RandomGenerator itsRandom) {
    TestHost host = new TestHost(this, settings, itsRandom);
    hosts.add(host);
    listen(host.address, host::receive);
    return host;
  }

  /** Ends a host without a word. */
  public void remove(TestHost host) {
    hosts.remove(host);
    listeners.remove(host.address);
  }

  /** Runs a host that was removed, or is of another network, from the state that it is in. */
  public void restore(TestHost snapshot, long clockBehindNs, InetSocketAddress at) {
    snapshot.moveTo(this, clockBehindNs, at);
    hosts.add(snapshot);
    listen(at, snapshot::receive);
  }

  public void listen(InetSocketAddress at, BiConsumer<InetSocketAddress, byte[]> listener) {
    listeners.put(at, listener);
  }

  public void lose(Predicate<TestDatagram> which) {
    lost = which;
  }

  public void tap(Consumer<TestDatagram> tap) {
    taps.add(tap);
  }

  /** Returns a list that collects what is sent from now on. */
  public List<TestDatagram> capture() {
    List<TestDatagram> captured = new ArrayList<>();
    tap(captured::add);
    return captured;
  }

  public void send(InetSocketAddress from, InetSocketAddress to, byte[] bytes) {
    TestDatagram datagram = new TestDatagram(nowNs, from, to, bytes);
    taps.forEach(tap -> tap.accept(datagram));
    if (!lost.test(datagram)) {
      underway.add(datagram);
    }
  }

  public void runMs(long ms) {
    runMicroseconds(1000 * ms);
  }

  public void runMicroseconds(long microseconds) {
    long endNs = nowNs + microseconds * Time.MICROSECOND;
    for (int polls = 0; polls < MOST_POLLS_AT_ONCE; polls++) {
      while (nextArrivalNs() <= nowNs) {
        TestDatagram datagram = underway.remove();
        listeners
            .getOrDefault(datagram.to(), (from, bytes) -> {})
            .accept(datagram.from(), datagram.bytes().clone());
      }
      long nextNs = Time.NEVER;
      for (TestHost host : hosts) {
        nextNs = Math.min(nextNs, host.poll());
      }
      nextNs = Math.min(nextNs, nextArrivalNs());
      if (nextNs > endNs) {
        nowNs = endNs;
        return;
      }
      if (nextNs > nowNs) {
        nowNs = nextNs;
        polls = 0;
      }
    }
    throw new AssertionError("an endpoint asks to be polled at once, for ever");
  }

  private long nextArrivalNs() {
    return underway.isEmpty() ? Time.NEVER : underway.element().sentNs() + Time.MILLISECOND;
  }
}
