package dev.tactus.bench.suites.sidecar;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tactus.bench.load.BenchTime;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Publishes 64-byte messages at QoS 1, each with its number and the time that it was due.
 *
 * <p>Threads: the caller publishes, and {@code acks} counts the acknowledgements in an atomic. The
 * subscriber's count comes from another JVM, through a {@link SharedCounter}.
 */
final class MqttLoadPublisher implements AutoCloseable {
  private static final int PAYLOAD_BYTES = 64;
  private static final int PACKET_IDS = 65_535;
  private static final long POLL_NS = 100_000;
  private static final double DRAIN_SECONDS = 30;

  private final MinimalMqttClient socket;
  private final SharedCounter received;
  private final ByteBuffer packet;
  private final int idOffset;
  private final AtomicLong acknowledged = new AtomicLong();
  private volatile @Nullable IOException failure;
  private long sent;

  MqttLoadPublisher(int port, String topic, String countFile) throws IOException {
    socket = new MinimalMqttClient(port);
    received = new SharedCounter(countFile);
    byte[] name = topic.getBytes(UTF_8);
    idOffset = Short.BYTES + name.length;
    packet = ByteBuffer.allocate(idOffset + Short.BYTES + PAYLOAD_BYTES);
    packet.putShort((short) name.length).put(name);
    Thread reader = new Thread(this::countAcks, "acks");
    reader.setDaemon(true);
    reader.start();
  }

  /**
   * Keeps a window of messages open, and returns how many a second reached the subscriber. A broker
   * acknowledges at once, so a message is open until it is both acknowledged and received.
   */
  double flood(int window, double leadIn, double seconds) throws IOException {
    fill(window, leadIn);
    long before = received.get();
    long startNs = System.nanoTime();
    fill(window, seconds);
    double rate = (received.get() - before) * 1e9 / (System.nanoTime() - startNs);
    drain();
    return rate;
  }

  /** Publishes at a steady rate. Messages of the lead-in are not timed. */
  void pace(int perSecond, double leadIn, double seconds) throws IOException {
    long startNs = System.nanoTime();
    for (long i = 0; i < (leadIn + seconds) * perSecond; i++) {
      long dueNs = startNs + i * BenchTime.SECOND / perSecond;
      BenchTime.sleepUntil(dueNs);
      publish(i < leadIn * perSecond ? 0 : dueNs);
      socket.flush();
    }
    drain();
  }

  private void fill(int window, double seconds) throws IOException {
    long endNs = System.nanoTime() + BenchTime.ns(seconds);
    while (System.nanoTime() - endNs < 0) {
      for (long limit = finished() + window; sent < limit; ) {
        publish(0);
      }
      socket.flush();
      LockSupport.parkNanos(POLL_NS);
    }
  }

  private void publish(long dueNs) throws IOException {
    packet.position(idOffset).putShort((short) (sent % PACKET_IDS + 1));
    socket.write(MinimalMqttClient.PUBLISH_QOS_1, packet.putLong(sent++).putLong(dueNs).array());
  }

  private long finished() {
    return Math.min(acknowledged.get(), received.get());
  }

  private void drain() throws IOException {
    if (!BenchTime.await(DRAIN_SECONDS, () -> finished() == sent)) {
      throw new IOException((sent - finished()) + " messages never came through", failure);
    }
  }

  private void countAcks() {
    try {
      while (true) {
        socket.read(MinimalMqttClient.PUBACK);
        acknowledged.incrementAndGet();
      }
    } catch (IOException e) {
      failure = e;
    }
  }

  @Override
  public void close() throws IOException {
    socket.close();
  }
}
