package dev.tactus.internal.send;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ChunkPoolTest {
  private final ChunkPool pool = new ChunkPool(2L * ChunkPool.MAX_CAPACITY);

  @Test
  void aChunkIsSizedForTheMessagesThatAreExpected() {
    assertThat(pool.take(100, 0).bytes).hasSize(100);
    assertThat(pool.take(100, 3000).bytes).hasSize(4096);
    assertThat(pool.take(100, Long.MAX_VALUE / 2).bytes).hasSize(ChunkPool.MAX_CAPACITY);
    assertThat(pool.take(1 << 20, 1 << 30).bytes).hasSize(1 << 20);
  }

  @Test
  void itKeepsNoMoreThanItsBoundAndPrefersTheSizeInUse() {
    Chunk small = pool.take(8, 1000);
    List<Chunk> large = Stream.generate(() -> pool.take(8, 1 << 20)).limit(3).toList();
    pool.recycle(small);
    large.forEach(pool::recycle);

    assertThat(pool.take(8, 1000)).isNotSameAs(small);
    assertThat(Stream.generate(() -> pool.take(8, 1 << 20)).limit(3).filter(large::contains))
        .hasSize(2);
  }
}
