package dev.tactus.bench.systems;

import dev.tactus.BulkSender;
import dev.tactus.ClusterKey;
import dev.tactus.Handler;
import dev.tactus.Message;
import dev.tactus.Node;
import dev.tactus.NodeBuilder;
import dev.tactus.PeerListener;
import dev.tactus.SendException;
import dev.tactus.Source;
import dev.tactus.bench.load.Clock;
import dev.tactus.bench.load.Feed;
import dev.tactus.bench.load.Goal;
import dev.tactus.bench.load.Inbox;
import dev.tactus.bench.load.Port;
import dev.tactus.bench.load.Route;
import dev.tactus.bench.load.Transport;
import dev.tactus.model.Prices;
import java.io.IOException;
import java.io.Serializable;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Tactus, through its public API. Each message is confirmed after its handler.
 *
 * @param settings what differs from a node's defaults
 * @param channels how many channels the messages take turns on
 * @param tuned whether it works as the other systems do: handlers run on the I/O thread and read in
 *     place, and a flood is one thread's alone
 * @param keyed whether the nodes have a cluster key
 */
public record Tactus(Settings settings, int channels, boolean tuned, boolean keyed)
    implements Transport {
  static final Tactus PLAIN = new Tactus(node -> {}, 1, true, false);

  private static final String SENDER = "sender";
  private static final String RECEIVER = "receiver";
  private static final int CONNECT_SECONDS = 45;

  /** Changes the settings of both nodes. */
  @FunctionalInterface
  public interface Settings extends Serializable {
    void apply(NodeBuilder node);
  }

  /** Returns this system with further settings. */
  public Tactus with(Settings more) {
    Settings before = settings;
    return new Tactus(
        node -> {
          before.apply(node);
          more.apply(node);
        },
        channels,
        tuned,
        keyed);
  }

  public Tactus at(Prices prices) {
    double datagram = prices.perDatagram();
    double perByte = prices.perByte();
    double waitMs = prices.perWaitMs();
    return with(node -> node.prices(new Prices(datagram, perByte, waitMs)));
  }

  public Tactus onChannels(int count) {
    return new Tactus(settings, count, tuned, keyed);
  }

  Tactus withKey() {
    return new Tactus(settings, channels, tuned, true);
  }

  /** Returns the key of this run, which the first node to ask makes. */
  private static ClusterKey key() {
    Path file = Path.of(System.getProperty("java.io.tmpdir"), "cluster.key");
    if (!Files.exists(file)) {
      ClusterKey.generate().write(file);
    }
    return ClusterKey.read(file);
  }

  /** Returns a builder with this system's settings. */
  public NodeBuilder node(String name, String address) {
    NodeBuilder node = Node.builder(name).bind(address).drainTimeout(Duration.ZERO);
    settings.apply(node);
    return keyed ? node.key(key()) : node;
  }

  private NodeBuilder node(String name, InetSocketAddress address) {
    NodeBuilder node = node(name, Route.text(address));
    return keyed || address.getAddress().isLoopbackAddress() ? node : node.insecure();
  }

  @Override
  public Port listen(Route route, Inbox inbox) {
    Node node = node(RECEIVER, route.receiver()).start();
    subscribe(node, inbox);
    return new End(node, SENDER, route.goal() == Goal.ROUND_TRIP ? channels : 0, false);
  }

  @Override
  public Port connect(Route route, Inbox inbox) throws IOException, InterruptedException {
    CountDownLatch up = new CountDownLatch(1);
    PeerListener listener =
        (peer, event) -> {
          if (event == PeerListener.Event.UP) {
            up.countDown();
          }
        };
    Node node = dial(route).listener(listener).start();
    if (route.goal() == Goal.ROUND_TRIP) {
      subscribe(node, inbox);
    }
    if (route.goal() != Goal.BACKLOG && !up.await(CONNECT_SECONDS, TimeUnit.SECONDS)) {
      node.close();
      throw new IOException(
          "Tactus did not connect to " + route.receiver() + " in " + CONNECT_SECONDS + " s");
    }
    return new End(node, RECEIVER, channels, tuned && channels == 1);
  }

  private NodeBuilder dial(Route route) {
    return node(SENDER, route.sender()).peer(RECEIVER, Route.text(route.receiver()));
  }

  private void subscribe(Node node, Inbox inbox) {
    Source all = tuned ? node.messages().onIoThread() : node.messages();
    Interleaving order = new Interleaving(channels, inbox);
    for (int channel = 0; channel < channels; channel++) {
      Inbox target = channels == 1 ? inbox : order.channel(channel);
      all.on(channelName(channel)).subscribe(tuned ? inPlace(target) : copying(target));
    }
  }

  private static Handler<Message> inPlace(Inbox inbox) {
    return message -> {
      ByteBuffer bytes = message.buffer();
      inbox.accept(bytes.getLong(0), bytes.remaining());
    };
  }

  private static Handler<Message> copying(Inbox inbox) {
    return message -> inbox.accept(Feed.sequenceOf(message.payload()), message.payload().length);
  }

  private static String channelName(int channel) {
    return "c" + channel;
  }

  private static final class End implements Port {
    private final Node node;
    private final BulkSender[] senders;
    private final boolean bursts;
    private int turn;
    private volatile @Nullable SendException failure;

    End(Node node, String peer, int channels, boolean bursts) {
      this.bursts = bursts;
      this.node = node;
      senders = new BulkSender[channels];
      for (int channel = 0; channel < channels; channel++) {
        senders[channel] =
            node.bulk(peer, channelName(channel)).onFailure((first, count, why) -> failure = why);
      }
    }

    @Override
    public void send(byte[] message) {
      senders[turn].send(message);
      if (senders.length > 1) {
        turn = (turn + 1) % senders.length;
      }
    }

    @Override
    public void flood(Feed feed) throws Exception {
      if (!bursts) {
        Port.super.flood(feed);
        return;
      }
      try (BulkSender.Burst burst = senders[0].burst()) {
        while (feed.isOpen()) {
          burst.send(feed.next());
        }
      }
    }

    @Override
    public void verify(long arrived) throws IOException {
      boolean confirmed = Clock.await(10, () -> failure != null || confirmed() >= arrived);
      if (failure != null) {
        throw new IOException("a send failed", failure);
      }
      if (!confirmed) {
        throw new IOException(confirmed() + " of " + arrived + " messages were confirmed");
      }
    }

    private long confirmed() {
      return Arrays.stream(senders).mapToLong(BulkSender::confirmed).sum();
    }

    @Override
    public void close() {
      node.close();
    }
  }
}
