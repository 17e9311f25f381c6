package dev.tactus.bench.jmh;

import dev.tactus.protocol.fec.Decoder;
import dev.tactus.protocol.fec.RepairSymbol;
import dev.tactus.protocol.fec.SourceSymbol;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/**
 * Codes and decodes symbols of 1,200 bytes on one thread, with one repair for each ten. One of each
 * ten is lost, so every repair is decoded. An operation is a bit of payload, so ops/ns is Gbit/s.
 */
@State(Scope.Thread)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
public class CodeBenchmark {
  private static final int SYMBOL_BYTES = 1200;
  private static final int BLOCK = 10;

  @Param({"10", "40", "100"})
  public int window;

  private final SplittableRandom random = new SplittableRandom(1);
  private final byte[] payload = new byte[SYMBOL_BYTES + BLOCK];
  private final List<SourceSymbol> recent = new ArrayList<>();
  private final Decoder decoder = new Decoder();
  private long nextId;
  private int nextKey;

  @Setup
  public void fill() {
    random.nextBytes(payload);
  }

  @Benchmark
  @OperationsPerInvocation(BLOCK * SYMBOL_BYTES * Byte.SIZE)
  public byte[] codeAndDecode() {
    int lost = random.nextInt(BLOCK);
    for (int i = 0; i < BLOCK; i++, nextId++) {
      recent.add(SourceSymbol.of(nextId, payload, i, SYMBOL_BYTES));
      if (i != lost) {
        decoder.add(SourceSymbol.of(nextId, payload, i, SYMBOL_BYTES));
      }
    }
    recent.subList(0, Math.max(0, recent.size() - window)).clear();
    byte[] repair = RepairSymbol.encode(++nextKey, recent).bytes();
    long[] ids = recent.stream().mapToLong(SourceSymbol::id).toArray();
    // This fails if the loss was not recovered.
    return decoder.add(RepairSymbol.of(nextKey, ids, repair)).get(0).bytes();
  }
}
