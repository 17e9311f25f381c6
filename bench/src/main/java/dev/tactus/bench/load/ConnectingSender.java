package dev.tactus.bench.load;

import java.io.IOException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;

/**
 * A {@link LoadSender} that connects on its own thread, so that slow handshakes can overlap.
 *
 * <p>Threads: {@code connect} hands over the sender through a future.
 */
public final class ConnectingSender implements AutoCloseable {
  private final FutureTask<LoadSender> sender;

  public ConnectingSender(BenchTransport transport, ConnectionSpec spec, int size) {
    sender = new FutureTask<>(() -> new LoadSender(transport, spec, size));
    new Thread(sender, "connect").start();
  }

  /** Whether it has connected, or has failed to. */
  public boolean isDone() {
    return sender.isDone();
  }

  /** Returns the sender, and fails if it is not connected by now. */
  public LoadSender connected() throws IOException, InterruptedException {
    if (!sender.isDone()) {
      throw new IOException("the connection is still not open");
    }
    try {
      return sender.get();
    } catch (ExecutionException e) {
      throw new IOException("could not connect: " + e.getCause(), e);
    }
  }

  /** Waits for the handshake to end, and closes the connection if there is one. */
  @Override
  public void close() throws IOException {
    try {
      sender.get().close();
    } catch (ExecutionException neverConnected) {
      // The transport has closed what it opened, and connected() tells the cause.
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
