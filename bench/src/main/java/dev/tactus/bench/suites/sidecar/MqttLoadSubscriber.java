package dev.tactus.bench.suites.sidecar;

import java.io.IOException;
import java.nio.ByteBuffer;
import org.HdrHistogram.Recorder;
import org.jspecify.annotations.Nullable;

/**
 * Acknowledges each message, checks its place in the order, and times it from when it was due.
 *
 * <p>Threads: {@code subscriber} owns the socket, and hands the waits to the caller through
 * HdrHistogram's {@code Recorder}.
 */
final class MqttLoadSubscriber implements AutoCloseable {
  private final MinimalMqttClient socket;
  private final SharedCounter received;
  private final Recorder waitsNs = new Recorder(3);
  private volatile @Nullable IOException failure;

  MqttLoadSubscriber(int port, String filter, String countFile) throws IOException {
    socket = new MinimalMqttClient(port);
    socket.subscribe(filter);
    received = new SharedCounter(countFile);
    received.set(0);
    Thread reader = new Thread(this::receive, "subscriber");
    reader.setDaemon(true);
    reader.start();
  }

  /** Returns the 99th percentile of the waits since the last call. */
  double p99Ms() throws IOException {
    if (failure != null) {
      throw failure;
    }
    return waitsNs.getIntervalHistogram().getValueAtPercentile(99) / 1e6;
  }

  private void receive() {
    byte[] packetId = new byte[2];
    try {
      for (long count = 0; ; ) {
        ByteBuffer packet = socket.read(MinimalMqttClient.PUBLISH_QOS_1);
        packet.position(Short.BYTES + packet.getShort(0)).get(packetId);
        if (packet.getLong() != count) {
          throw new IOException("message " + count + " was lost or out of order");
        }
        long dueNs = packet.getLong();
        if (dueNs != 0) {
          waitsNs.recordValue(System.nanoTime() - dueNs);
        }
        socket.write(MinimalMqttClient.PUBACK, packetId);
        count++;
        if (socket.isDrained()) {
          socket.flush();
          received.set(count);
        }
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
