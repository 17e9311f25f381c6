package dev.tactus.bench.suites.calls;

import dev.tactus.bench.load.ConnectionSpec;
import java.io.IOException;
import java.io.Serializable;
import java.util.concurrent.CompletableFuture;

/** A system that makes encrypted calls. Its server returns each request as the reply. */
interface CallSystem extends Serializable {
  /** Any thread may call through it. */
  interface Client extends AutoCloseable {
    CompletableFuture<byte[]> call(byte[] request);

    @Override
    void close();
  }

  AutoCloseable serve(ConnectionSpec spec) throws IOException;

  Client connect(ConnectionSpec spec) throws IOException;
}
