package dev.tactus.internal;

import dev.tactus.Node;
import dev.tactus.internal.io.IoThread;
import dev.tactus.internal.io.NanoClock;
import dev.tactus.internal.io.NettyVersions;
import dev.tactus.internal.spi.PassThroughStage;
import dev.tactus.internal.spi.StorageStage;
import dev.tactus.internal.threads.UserCode;
import java.util.ArrayDeque;
import java.util.Deque;

/** Opens a node's store, thread and socket in order, and closes each if a later step fails. */
public final class NodeBootstrap {
  private NodeBootstrap() {}

  /** Starts a node. It is not interruptible, and preserves the thread's interrupt flag. */
  public static Node start(NodeConfig config) {
    NettyVersions.check();
    boolean interrupted = Thread.interrupted();
    Deque<Runnable> rollback = new ArrayDeque<>();
    try {
      AddressScope scope = config.scope();
      StorageStage stage =
          config.store == null
              ? new PassThroughStage()
              : config.store.open(config.name, config.limits());
      rollback.push(() -> stage.close().join());
      IoThread thread =
          config.group == null
              ? IoThread.start(
                  "tactus-" + config.name + "-io", config.forceNio, NanoClock.toNs(config.spin))
              : IoThread.borrow(config.group, config.forceNio);
      rollback.push(thread::release);
      NodeSockets sockets = NodeSockets.bind(config, scope, thread);
      rollback.push(() -> thread.runAndWait(sockets.transport()::close));
      RunningNode node = new RunningNode(config, scope, thread, sockets, stage);
      node.open(config);
      return node;
    } catch (Throwable e) {
      rollback.forEach(UserCode::run);
      throw e;
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }
}
