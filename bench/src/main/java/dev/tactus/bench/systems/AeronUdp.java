package dev.tactus.bench.systems;

import dev.tactus.bench.load.Clock;
import dev.tactus.bench.load.Feed;
import dev.tactus.bench.load.Goal;
import dev.tactus.bench.load.Inbox;
import dev.tactus.bench.load.Port;
import dev.tactus.bench.load.Route;
import dev.tactus.bench.load.Transport;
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

/** Aeron over UDP. The driver is embedded, and runs on the thread that sends or polls. */
record AeronUdp() implements Transport {
  @Override
  public Port listen(Route route, Inbox inbox) {
    boolean replies = route.goal() == Goal.ROUND_TRIP;
    return new End(route.goal(), route.receiver(), replies ? route.sender() : null, inbox).start();
  }

  @Override
  public Port connect(Route route, Inbox inbox) throws IOException {
    boolean replies = route.goal() == Goal.ROUND_TRIP;
    End end = new End(route.goal(), replies ? route.sender() : null, route.receiver(), inbox);
    end.start();
    if (!Clock.await(10, Objects.requireNonNull(end.publication)::isConnected)) {
      end.close();
      throw new IOException("Aeron did not connect to " + route.receiver());
    }
    return end;
  }

  private static final class End implements Port {
    private static final int STREAM = 1;
    private static final int BATCH = 256;

    private final Goal goal;
    private final MediaDriver driver;
    private final Aeron client;
    private final AgentInvoker driverWork;
    private final @Nullable Subscription subscription;
    private final @Nullable ExclusivePublication publication;
    private final FragmentAssembler assembler;
    private final UnsafeBuffer outgoing = new UnsafeBuffer();
    private final ReentrantLock turn = new ReentrantLock(true);
    private final Thread poller = new Thread(this::poll, "aeron");
    private volatile boolean open = true;

    End(Goal goal, @Nullable InetSocketAddress in, @Nullable InetSocketAddress out, Inbox inbox) {
      this.goal = goal;
      driver =
          MediaDriver.launch(
              new MediaDriver.Context()
                  .aeronDirectoryName(System.getProperty("bench.memory") + "/" + UUID.randomUUID())
                  .threadingMode(ThreadingMode.INVOKER)
                  .dirDeleteOnShutdown(true)
                  .mtuLength(goal.onLink() ? 1472 : 65_504)
                  .publicationTermBufferLength(goal == Goal.STREAM ? 1 << 20 : 4 << 20)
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
                  inbox.accept(buffer.getLong(offset, ByteOrder.BIG_ENDIAN), length));
    }

    private static String channel(InetSocketAddress address) {
      return "aeron:udp?endpoint=" + Route.text(address);
    }

    End start() {
      poller.start();
      return this;
    }

    private IdleStrategy idleStrategy() {
      return switch (goal) {
        case ROUND_TRIP -> new BusySpinIdleStrategy();
        case RATE -> new BackoffIdleStrategy(10, 5, 1_000, 100_000);
        case STREAM, BULK -> new BackoffIdleStrategy(10, 5, 50_000, 250_000);
        case IDLE, BACKLOG -> new BackoffIdleStrategy(10, 5, 1_000, Clock.MS);
      };
    }

    private void poll() {
      IdleStrategy idle = idleStrategy();
      while (open) {
        int done;
        turn.lock();
        try {
          done = work() + (subscription == null ? 0 : subscription.poll(assembler, 4 * BATCH));
        } finally {
          turn.unlock();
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
      turn.lock();
      try {
        while (!offer(message) && open) {
          work();
          Thread.onSpinWait();
        }
        driverWork.invoke();
      } finally {
        turn.unlock();
      }
    }

    @Override
    public void flood(Feed feed) throws IOException {
      IdleStrategy idle = idleStrategy();
      turn.lock();
      try {
        byte[] message = feed.next();
        while (message != null && open) {
          int offered = 0;
          while (message != null && offered < BATCH && offer(message)) {
            message = feed.isOpen() ? feed.next() : null;
            offered++;
          }
          idle.idle(offered + work());
        }
      } finally {
        turn.unlock();
      }
    }

    @Override
    public void close() {
      open = false;
      Clock.await(5, () -> !poller.isAlive());
      turn.lock();
      try {
        client.close();
        driver.close();
      } finally {
        turn.unlock();
      }
    }
  }
}
