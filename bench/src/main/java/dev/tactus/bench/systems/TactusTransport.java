package dev.tactus.bench.systems;

import dev.tactus.BulkSender;
import dev.tactus.ClusterKey;
import dev.tactus.Handler;
import dev.tactus.Link;
import dev.tactus.Message;
import dev.tactus.Node;
import dev.tactus.NodeBuilder;
import dev.tactus.PeerListener;
import dev.tactus.SendException;
import dev.tactus.Source;
import dev.tactus.bench.load.BenchTime;
import dev.tactus.bench.load.BenchTransport;
import dev.tactus.bench.load.ConnectionSpec;
import dev.tactus.bench.load.MessageGenerator;
import dev.tactus.bench.load.MessageSink;
import dev.tactus.bench.load.TrafficPattern;
import dev.tactus.bench.load.TransportConnection;
import dev.tactus.model.Prices;
import java.io.IOException;
import java.io.Serializable;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Tactus, through its public API. Each message is confirmed after its handler.
 *
 * @param settings what differs from a node's defaults
 * @param channels how many channels the messages are spread over, in round-robin order
 * @param tuned whether it works as the other systems do: handlers run on the I/O thread and read in
 *     place, and only one thread sends a flood
 * @param keyed whether the nodes have a cluster key
 * @param links the interfaces that the sender names as its links
 */
public record TactusTransport(
    Settings settings, int channels, boolean tuned, boolean keyed, List<String> links)
    implements BenchTransport {
  static final TactusTransport PLAIN = new TactusTransport(node -> {}, 1, true, false, List.of());

  private static final String SENDER = "sender";
  private static final String RECEIVER = "receiver";
  private static final int CONNECT_SECONDS = 45;

  /** Changes the settings of both nodes. */
  @FunctionalInterface
  public interface Settings extends Serializable {
    void apply(NodeBuilder node);
  }

  /** Returns this system with further settings. */
  public TactusTransport with(Settings more) {
    Settings before = settings;
    return new TactusTransport(
        node -> {
          before.apply(node);
          more.apply(node);
        },
        channels,
        tuned,
        keyed,
        links);
  }

  public TactusTransport at(Prices prices) {
    double datagram = prices.perDatagram();
    double perByte = prices.perByte();
    double waitMs = prices.perWaitMs();
    return with(node -> node.prices(new Prices(datagram, perByte, waitMs)));
  }

  public TactusTransport onChannels(int count) {
    return new TactusTransport(settings, count, tuned, keyed, links);
  }

  public TactusTransport over(List<String> interfaces) {
    return new TactusTransport(settings, channels, tuned, keyed, interfaces);
  }

  TactusTransport withKey() {
    return new TactusTransport(settings, channels, tuned, true, links);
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
    NodeBuilder node = node(name, ConnectionSpec.text(address));
    return keyed || address.getAddress().isLoopbackAddress() ? node : node.insecure();
  }

  @Override
  public TransportConnection listen(ConnectionSpec spec, MessageSink sink) {
    Node node = node(RECEIVER, spec.receiver()).start();
    subscribe(node, sink);
    return new End(node, SENDER, spec.pattern() == TrafficPattern.ROUND_TRIP ? channels : 0, false);
  }

  @Override
  public TransportConnection connect(ConnectionSpec spec, MessageSink sink)
      throws IOException, InterruptedException {
    CountDownLatch up = new CountDownLatch(1);
    PeerListener listener =
        (peer, event) -> {
          if (event == PeerListener.Event.UP) {
            up.countDown();
          }
        };
    Node node = senderBuilder(spec).listener(listener).start();
    if (spec.pattern() == TrafficPattern.ROUND_TRIP) {
      subscribe(node, sink);
    }
    if (spec.pattern() != TrafficPattern.BACKLOG && !up.await(CONNECT_SECONDS, TimeUnit.SECONDS)) {
      node.close();
      throw new IOException(
          "Tactus did not connect to " + spec.receiver() + " in " + CONNECT_SECONDS + " s");
    }
    return new End(node, RECEIVER, channels, tuned && channels == 1);
  }

  private NodeBuilder senderBuilder(ConnectionSpec spec) {
    NodeBuilder node = node(SENDER, spec.sender());
    links.forEach(device -> node.link(Link.of(device, device)));
    return node.peer(RECEIVER, ConnectionSpec.text(spec.receiver()));
  }

  private void subscribe(Node node, MessageSink sink) {
    Source all = tuned ? node.messages().onIoThread() : node.messages();
    ChannelMerger order = new ChannelMerger(channels, sink);
    for (int channel = 0; channel < channels; channel++) {
      MessageSink target = channels == 1 ? sink : order.channel(channel);
      all.on(channelName(channel)).subscribe(tuned ? inPlace(target) : copying(target));
    }
  }

  private static Handler<Message> inPlace(MessageSink sink) {
    return message -> {
      ByteBuffer bytes = message.buffer();
      sink.accept(bytes.getLong(0), bytes.remaining());
    };
  }

  private static Handler<Message> copying(MessageSink sink) {
    return message ->
        sink.accept(MessageGenerator.sequenceOf(message.payload()), message.payload().length);
  }

  private static String channelName(int channel) {
    return "c" + channel;
  }

  private static final class End implements TransportConnection {
    private final Node node;
    private final BulkSender[] senders;
    private final boolean bursts;
    private int nextChannel;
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
      senders[nextChannel].send(message);
      if (senders.length > 1) {
        nextChannel = (nextChannel + 1) % senders.length;
      }
    }

    @Override
    public void flood(MessageGenerator generator) throws Exception {
      if (!bursts) {
        TransportConnection.super.flood(generator);
        return;
      }
      try (BulkSender.Burst burst = senders[0].burst()) {
        while (generator.hasNext()) {
          burst.send(generator.next());
        }
      }
    }

    @Override
    public void verify(long arrived) throws IOException {
      boolean confirmed = BenchTime.await(10, () -> failure != null || confirmed() >= arrived);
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
