package dev.tactus.bench.load;

import java.io.IOException;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Answers each message from its handler, with one of the same number and size.
 *
 * <p>Threads: the transport's receiving thread checks and replies. The connection is volatile,
 * since that thread starts before the constructor ends.
 */
public final class EchoServer implements AutoCloseable {
  private final SequenceChecker checker;
  private final MessageGenerator generator;
  private volatile @Nullable TransportConnection connection;

  public EchoServer(BenchTransport transport, ConnectionSpec spec, int size) throws Exception {
    checker = new SequenceChecker(size, true);
    generator = new MessageGenerator(size);
    connection = transport.listen(spec, this::reply);
  }

  private void reply(long sequence, int length) {
    checker.accept(sequence, length);
    try {
      Objects.requireNonNull(connection).send(generator.next());
    } catch (Exception e) {
      throw new IllegalStateException("could not answer message " + sequence, e);
    }
  }

  public CountSample count() {
    return checker.count();
  }

  @Override
  public void close() throws IOException {
    Objects.requireNonNull(connection).close();
  }
}
