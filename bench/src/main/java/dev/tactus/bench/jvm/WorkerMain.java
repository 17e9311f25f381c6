package dev.tactus.bench.jvm;

import io.netty.buffer.ByteBufAllocator;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.OutputStream;
import java.io.Serializable;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.Channels;
import java.nio.channels.SocketChannel;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;

/**
 * The main class of a measured JVM. It runs the calls of its {@link ChildJvm}, one at a time.
 *
 * <p>Threads: the main thread runs the calls and owns the objects. {@code parent-watcher} exits the
 * JVM when standard input ends.
 */
public final class WorkerMain {
  /** The answer to a call that threw. */
  record Thrown(String cause) implements Serializable {}

  private final Map<Integer, AutoCloseable> objects = new HashMap<>();
  private int lastId;

  private WorkerMain() {}

  /** Takes the path of a socket, in a folder that only this user can enter. */
  public static void main(String[] args) throws IOException, ClassNotFoundException {
    Thread watcher = new Thread(WorkerMain::exitWithParent, "parent-watcher");
    watcher.start();
    // Loading these takes a second, which both JVMs of a pair can spend at the same time.
    ByteBufAllocator.DEFAULT.buffer().release();
    try (SocketChannel socket = SocketChannel.open(UnixDomainSocketAddress.of(args[0]))) {
      ObjectOutputStream out =
          new ObjectOutputStream(new BufferedOutputStream(Channels.newOutputStream(socket)));
      out.flush();
      ObjectInputStream in =
          new ObjectInputStream(new BufferedInputStream(Channels.newInputStream(socket)));
      WorkerMain worker = new WorkerMain();
      while (true) {
        out.writeObject(worker.execute(in.readObject()));
        out.reset();
        out.flush();
      }
    }
  }

  private static void exitWithParent() {
    try {
      System.in.transferTo(OutputStream.nullOutputStream());
    } catch (IOException e) {
      System.err.println("lost the parent: " + e);
    }
    System.exit(0);
  }

  @SuppressWarnings("unchecked") // ChildJvm.call sends nothing else.
  private Object execute(Object call) {
    try {
      return ((RemoteCall<WorkerMain, Object>) call).apply(this);
    } catch (Exception | LinkageError | OutOfMemoryError e) {
      e.printStackTrace(System.err);
      return new Thrown(e.toString());
    }
  }

  int register(AutoCloseable object) {
    objects.put(++lastId, object);
    return lastId;
  }

  AutoCloseable find(int id) {
    return Objects.requireNonNull(objects.get(id), "the object is closed");
  }

  boolean release(int id) throws Exception {
    AutoCloseable object = objects.remove(id);
    if (object != null) {
      object.close();
    }
    return object != null;
  }
}
