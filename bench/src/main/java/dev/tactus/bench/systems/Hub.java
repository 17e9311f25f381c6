package dev.tactus.bench.systems;

import dev.tactus.Node;
import dev.tactus.PeerListener;
import dev.tactus.bench.load.Clock;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.ByteBufAllocatorMetricProvider;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

/** One node whose peers are a {@link Crowd}. */
public final class Hub implements AutoCloseable {
  private final Semaphore answers = new Semaphore(0);
  private final AtomicInteger lapses = new AtomicInteger();
  private final Node node;

  public Hub(Tactus system) {
    PeerListener listener =
        (peer, event) -> {
          if (event != PeerListener.Event.UP) {
            lapses.incrementAndGet();
          }
        };
    node = system.node("hub", "127.0.0.1:0").listener(listener).start();
    node.messages().onIoThread().subscribe(message -> answers.release());
  }

  /**
   * Lists the crowd, and exchanges one message each way with each of its nodes. It takes so many
   * seconds over that, so that their heartbeats are out of step, as those of strangers are.
   */
  public void greet(String[] addresses, double seconds) throws Exception {
    long startNs = System.nanoTime();
    CompletableFuture<?>[] sends = new CompletableFuture<?>[addresses.length];
    for (int i = 0; i < addresses.length; i++) {
      Clock.sleepUntil(startNs + Clock.ns(seconds) * i / addresses.length);
      node.addPeer(Crowd.name(i), addresses[i]);
      sends[i] = node.send(Crowd.name(i), "greeting", new byte[64]);
    }
    CompletableFuture.allOf(sends).get(30, TimeUnit.SECONDS);
    if (!answers.tryAcquire(addresses.length, 20, TimeUnit.SECONDS)) {
      throw new IOException(answers.availablePermits() + " of " + sends.length + " peers answered");
    }
  }

  /** Fails if any peer was ever anything but up: an absent peer is not an idle one. */
  public void verify() throws IOException {
    if (lapses.get() > 0) {
      throw new IOException("idle peers were suspected or lost " + lapses + " times");
    }
  }

  /** Returns the live heap of this JVM and the direct memory of Netty's pool, in bytes. */
  public long memoryBytes() {
    ManagementFactory.getMemoryMXBean().gc();
    long direct =
        ((ByteBufAllocatorMetricProvider) ByteBufAllocator.DEFAULT).metric().usedDirectMemory();
    long heap =
        ManagementFactory.getMemoryPoolMXBeans().stream()
            .filter(pool -> pool.getCollectionUsage() != null)
            .mapToLong(pool -> pool.getCollectionUsage().getUsed())
            .sum();
    return heap + direct;
  }

  @Override
  public void close() {
    node.close();
  }
}
