package dev.tactus.sidecar.core;

import dev.tactus.Node;
import dev.tactus.internal.receive.Lease;
import dev.tactus.internal.receive.LeaseTable;
import dev.tactus.sidecar.topic.Subtopic;
import dev.tactus.store.Store;
import dev.tactus.store.internal.FolderStore;
import io.netty.channel.EventLoop;
import io.netty.util.concurrent.Future;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The parts that all connections share.
 *
 * <p>Threads: the leases, their listener, the forwarder and the upload limiter belong to the
 * sidecar's loop. The rest is immutable or volatile, so any thread may read it.
 */
public final class SidecarContext {
  public final Node node;
  public final EventLoop loop;
  public final SidecarSettings settings;
  public final LeaseTable leases;
  public final SendForwarder forwarder;
  public final UploadLimiter uploads;
  private final @Nullable Store store;
  private Consumer<Lease> leaseListener = lease -> {};
  private volatile Credentials credentials;
  private volatile boolean draining;

  public SidecarContext(
      Node node,
      @Nullable Store store,
      EventLoop loop,
      SidecarSettings settings,
      Credentials credentials) {
    this.node = node;
    this.store = store;
    this.loop = loop;
    this.settings = settings;
    this.credentials = credentials;
    leases = new LeaseTable(node.messages(), loop, Subtopic::suffix);
    forwarder = new SendForwarder(node, loop);
    long oneOfEachSize = node.maxMessageBytes() + (4L << 20);
    uploads = new UploadLimiter(Math.max(oneOfEachSize, Runtime.getRuntime().maxMemory() / 8));
  }

  public Optional<Store> store() {
    return Optional.ofNullable(store);
  }

  /** Whether the store remembers an unlisted peer that has not called since the restart. */
  public boolean expectsCall(String peer) {
    return store instanceof FolderStore folder && folder.expectsCall(peer);
  }

  /** Sets what is told of each message that a consumer gets, by either protocol. */
  public void setLeaseListener(Consumer<Lease> listener) {
    leaseListener = listener;
  }

  public void onLeased(Lease lease) {
    leaseListener.accept(lease);
  }

  public Credentials credentials() {
    return credentials;
  }

  public void setCredentials(Credentials credentials) {
    this.credentials = credentials;
  }

  public boolean isDraining() {
    return draining;
  }

  /** Accepts and leases no more messages. Confirmations and outcomes still pass. */
  public void drain() {
    draining = true;
    forwarder.stop();
    leases.stop();
  }

  /** Throws {@link IllegalArgumentException} unless a channel could have this name. */
  public void checkChannel(String name) {
    node.messages().on(name);
  }

  /** Throws {@link IllegalArgumentException} unless a peer could have this name. */
  public void checkPeer(String name) {
    node.messages().from(name);
  }

  /** Runs a task on the loop after this time. */
  public Future<?> after(Duration time, Runnable task) {
    return loop.schedule(task, time.toNanos(), TimeUnit.NANOSECONDS);
  }
}
