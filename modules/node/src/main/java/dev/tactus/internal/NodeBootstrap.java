package dev.tactus.internal;

import dev.tactus.Node;
import dev.tactus.internal.io.IoThread;
import dev.tactus.internal.io.NanoClock;
import dev.tactus.internal.io.UdpTransport;
import dev.tactus.internal.spi.PassThroughStage;
import dev.tactus.internal.spi.StorageStage;
import io.netty.util.NetUtil;
import java.io.IOException;
import java.io.UncheckedIOException;

/** Opens a node's store, thread and socket in order, and closes each if a later step fails. */
public final class NodeBootstrap {
  private NodeBootstrap() {}

  /** Starts a node. It is not interruptible, and preserves the thread's interrupt flag. */
  public static Node start(NodeConfig config) {
    boolean interrupted = Thread.interrupted();
    try {
      return withStore(config);
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  private static Node withStore(NodeConfig config) {
    AddressScope scope = config.scope();
    StorageStage stage =
        config.store == null
            ? new PassThroughStage()
            : config.store.open(config.name, config.limits());
    try {
      return withThread(config, scope, stage);
    } catch (Throwable e) {
      stage.close().join();
      throw e;
    }
  }

  private static Node withThread(NodeConfig config, AddressScope scope, StorageStage stage) {
    IoThread thread =
        config.group == null
            ? IoThread.start(
                "tactus-" + config.name + "-io", config.forceNio, NanoClock.toNs(config.spin))
            : IoThread.borrow(config.group, config.forceNio);
    try {
      return withSocket(config, scope, stage, thread);
    } catch (Throwable e) {
      thread.release();
      throw e;
    }
  }

  private static Node withSocket(
      NodeConfig config, AddressScope scope, StorageStage stage, IoThread thread) {
    UdpTransport transport;
    try {
      transport =
          new UdpTransport(thread, scope.local(), config.socketBufferBytes, config.maxPeers);
    } catch (IOException e) {
      String where = NetUtil.toSocketAddressString(scope.local());
      throw new UncheckedIOException("cannot bind " + where + ": " + e.getMessage(), e);
    }
    try {
      RunningNode node = new RunningNode(config, scope, thread, transport, stage);
      node.open(config);
      return node;
    } catch (Throwable e) {
      thread.runAndWait(transport::close);
      throw e;
    }
  }
}
