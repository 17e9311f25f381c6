package dev.tactus.bench.systems;

import dev.tactus.Node;
import dev.tactus.PeerListener;
import dev.tactus.bench.load.BenchTime;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.ByteBufAllocatorMetricProvider;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * One node whose peers are the {@link IdlePeers}.
 *
 * <p>Threads: the node's threads count replies in a semaphore, and peer events in an atomic. The
 * caller reads both.
 */
public final class IdleHub implements AutoCloseable {
  private final Semaphore replies = new Semaphore(0);
  private final AtomicInteger downEvents = new AtomicInteger();
  private final Node node;

  public IdleHub(TactusTransport system) {
    PeerListener listener =
        (peer, event) -> {
          if (event != PeerListener.Event.UP) {
            downEvents.incrementAndGet();
          }
        };
    node = system.node("hub", "127.0.0.1:0").listener(listener).start();
    node.messages().onIoThread().subscribe(message -> replies.release());
  }

  /**
   * Adds the peers, and exchanges one message each way with each. This is spread over so many
   * seconds, so that their heartbeats are out of phase, as those of independent nodes are.
   */
  public void connectAll(String[] addresses, double seconds) throws Exception {
    long startNs = System.nanoTime();
    CompletableFuture<?>[] sends = new CompletableFuture<?>[addresses.length];
    for (int i = 0; i < addresses.length; i++) {
      BenchTime.sleepUntil(startNs + BenchTime.ns(seconds) * i / addresses.length);
      node.addPeer(IdlePeers.name(i), addresses[i]);
      sends[i] = node.send(IdlePeers.name(i), "greeting", new byte[64]);
    }
    CompletableFuture.allOf(sends).get(30, TimeUnit.SECONDS);
    if (!replies.tryAcquire(addresses.length, 20, TimeUnit.SECONDS)) {
      throw new IOException(replies.availablePermits() + " of " + sends.length + " peers answered");
    }
  }

  /** Fails if any peer was ever anything but up: an absent peer is not an idle one. */
  public void verify() throws IOException {
    if (downEvents.get() > 0) {
      throw new IOException("idle peers were suspected or lost " + downEvents + " times");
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
