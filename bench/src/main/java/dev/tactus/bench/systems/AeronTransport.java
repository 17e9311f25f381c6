package dev.tactus.bench.systems;

import dev.tactus.bench.load.BenchTime;
import dev.tactus.bench.load.BenchTransport;
import dev.tactus.bench.load.ConnectionSpec;
import dev.tactus.bench.load.MessageGenerator;
import dev.tactus.bench.load.MessageSink;
import dev.tactus.bench.load.TrafficPattern;
import dev.tactus.bench.load.TransportConnection;
import io.aeron.Aeron;
import io.aeron.ExclusivePublication;
import io.aeron.FragmentAssembler;
import io.aeron.Publication;
import io.aeron.Subscription;
import io.aeron.driver.MediaDriver;
import io.aeron.driver.ThreadingMode;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.ByteOrder;
import java.util.Objects;
import java.util.UUID;
import java.util.concurrent.locks.ReentrantLock;
import org.agrona.concurrent.AgentInvoker;
import org.agrona.concurrent.BackoffIdleStrategy;
import org.agrona.concurrent.BusySpinIdleStrategy;
import org.agrona.concurrent.IdleStrategy;
import org.agrona.concurrent.UnsafeBuffer;
import org.jspecify.annotations.Nullable;

/**
 * Aeron over UDP. The driver is embedded, and runs on the thread that sends or polls.
 *
 * <p>Threads: a poller and the sending thread both run the driver's and the client's agents, under
 * one fair lock.
 */
record AeronTransport() implements BenchTransport {
  @Override
  public TransportConnection listen(ConnectionSpec spec, MessageSink sink) {
    boolean replies = spec.pattern() == TrafficPattern.ROUND_TRIP;
    return new End(spec.pattern(), spec.receiver(), replies ? spec.sender() : null, sink).start();
  }

  @Override
  public TransportConnection connect(ConnectionSpec spec, MessageSink sink) throws IOException {
    boolean replies = spec.pattern() == TrafficPattern.ROUND_TRIP;
    End end = new End(spec.pattern(), replies ? spec.sender() : null, spec.receiver(), sink);
    end.start();
    if (!BenchTime.await(10, Objects.requireNonNull(end.publication)::isConnected)) {
      end.close();
      throw new IOException("Aeron did not connect to " + spec.receiver());
    }
    return end;
  }

  private static final class End implements TransportConnection {
    private static final int STREAM = 1;
    private static final int BATCH = 256;

    private final TrafficPattern pattern;
    private final MediaDriver driver;
    private final Aeron client;
    private final AgentInvoker driverWork;
    private final @Nullable Subscription subscription;
    private final @Nullable ExclusivePublication publication;
    private final FragmentAssembler assembler;
    private final UnsafeBuffer outgoing = new UnsafeBuffer();
    private final ReentrantLock lock = new ReentrantLock(true);
    private final Thread poller = new Thread(this::poll, "aeron");
    private volatile boolean open = true;

    End(
        TrafficPattern pattern,
        @Nullable InetSocketAddress in,
        @Nullable InetSocketAddress out,
        MessageSink sink) {
      this.pattern = pattern;
      driver =
          MediaDriver.launch(
              new MediaDriver.Context()
                  .aeronDirectoryName(System.getProperty("bench.memory") + "/" + UUID.randomUUID())
                  .threadingMode(ThreadingMode.INVOKER)
                  .dirDeleteOnShutdown(true)
                  .mtuLength(pattern.onLink() ? 1472 : 65_504)
                  .publicationTermBufferLength(pattern == TrafficPattern.STREAM ? 1 << 20 : 4 << 20)
                  .termBufferSparseFile(false)
                  .initialWindowLength(2 << 20)
                  .socketRcvbufLength(4 << 20)
                  .socketSndbufLength(4 << 20));
      driverWork = driver.sharedAgentInvoker();
      client =
          Aeron.connect(
              new Aeron.Context()
                  .aeronDirectoryName(driver.aeronDirectoryName())
                  .useConductorAgentInvoker(true)
                  .driverAgentInvoker(driverWork));
      subscription = in == null ? null : client.addSubscription(channel(in), STREAM);
      publication = out == null ? null : client.addExclusivePublication(channel(out), STREAM);
      assembler =
          new FragmentAssembler(
              (buffer, offset, length, header) ->
                  sink.accept(buffer.getLong(offset, ByteOrder.BIG_ENDIAN), length));
    }

    private static String channel(InetSocketAddress address) {
      return "aeron:udp?endpoint=" + ConnectionSpec.text(address);
    }

    End start() {
      poller.start();
      return this;
    }

    private IdleStrategy idleStrategy() {
      return switch (pattern) {
        case ROUND_TRIP -> new BusySpinIdleStrategy();
        case THROUGHPUT -> new BackoffIdleStrategy(10, 5, 1_000, 100_000);
        case STREAM, BULK -> new BackoffIdleStrategy(10, 5, 50_000, 250_000);
        case IDLE, BACKLOG -> new BackoffIdleStrategy(10, 5, 1_000, BenchTime.MS);
      };
    }

    private void poll() {
      IdleStrategy idle = idleStrategy();
      while (open) {
        int done;
        lock.lock();
        try {
          done = work() + (subscription == null ? 0 : subscription.poll(assembler, 4 * BATCH));
        } finally {
          lock.unlock();
        }
        idle.idle(done);
      }
    }

    private int work() {
      return driverWork.invoke() + client.conductorAgentInvoker().invoke();
    }

    private boolean offer(byte[] message) throws IOException {
      outgoing.wrap(message);
      long result = Objects.requireNonNull(publication).offer(outgoing);
      if (result == Publication.CLOSED || result == Publication.MAX_POSITION_EXCEEDED) {
        throw new IOException("Aeron: " + Publication.errorString(result));
      }
      return result > 0;
    }

    @Override
    public void send(byte[] message) throws IOException {
      lock.lock();
      try {
        while (!offer(message) && open) {
          work();
          Thread.onSpinWait();
        }
        driverWork.invoke();
      } finally {
        lock.unlock();
      }
    }

    @Override
    public void flood(MessageGenerator generator) throws IOException {
      IdleStrategy idle = idleStrategy();
      lock.lock();
      try {
        byte[] message = generator.next();
        while (message != null && open) {
          int offered = 0;
          while (message != null && offered < BATCH && offer(message)) {
            message = generator.hasNext() ? generator.next() : null;
            offered++;
          }
          idle.idle(offered + work());
        }
      } finally {
        lock.unlock();
      }
    }

    @Override
    public void close() {
      open = false;
      BenchTime.await(5, () -> !poller.isAlive());
      lock.lock();
      try {
        client.close();
        driver.close();
      } finally {
        lock.unlock();
      }
    }
  }
}
