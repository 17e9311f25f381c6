package dev.tactus.bench.load;

import java.io.IOException;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Answers each message from its handler, with one of the same number and size. */
public final class Echo implements AutoCloseable {
  private final Tally tally;
  private final Feed feed;
  private volatile @Nullable Port port;

  public Echo(Transport transport, Route route, int size) throws Exception {
    tally = new Tally(size, true);
    feed = new Feed(size);
    port = transport.listen(route, this::answer);
  }

  private void answer(long sequence, int length) {
    tally.accept(sequence, length);
    try {
      Objects.requireNonNull(port).send(feed.next());
    } catch (Exception e) {
      throw new IllegalStateException("could not answer message " + sequence, e);
    }
  }

  public Count count() {
    return tally.count();
  }

  @Override
  public void close() throws IOException {
    Objects.requireNonNull(port).close();
  }
}
