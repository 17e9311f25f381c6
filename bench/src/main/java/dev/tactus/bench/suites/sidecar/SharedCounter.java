package dev.tactus.bench.suites.sidecar;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Path;

/** The subscriber's count of messages, in memory that the publisher's JVM shares. */
final class SharedCounter {
  private static final VarHandle LONGS =
      MethodHandles.byteBufferViewVarHandle(long[].class, ByteOrder.nativeOrder());

  private final ByteBuffer memory;

  SharedCounter(String file) throws IOException {
    try (FileChannel channel = FileChannel.open(Path.of(file), CREATE, READ, WRITE)) {
      memory = channel.map(FileChannel.MapMode.READ_WRITE, 0, Long.BYTES);
    }
  }

  long get() {
    return (long) LONGS.getAcquire(memory, 0);
  }

  void set(long count) {
    LONGS.setRelease(memory, 0, count);
  }
}
