package dev.tactus.chaos.proxy;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tactus.chaos.proxy.ChunkQueue.Ending;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Each toxic on a stream, in virtual time. */
class StreamStageTest {
  private static final long SEED = Long.getLong("tactus.seed", 1);
  private static final long MS = 1_000_000;

  private final ChunkQueue next = new ChunkQueue();
  private final List<Integer> sizes = new ArrayList<>();
  private final List<Long> timesMs = new ArrayList<>();
  private StreamStage stage;
  private long nowNs;

  @BeforeAll
  static void printSeed() {
    System.out.println("seed " + SEED);
  }

  private static Toxic toxic(Toxic.Effect effect) {
    return new Toxic("t", ProxyDirection.UPSTREAM, 1, SEED, effect);
  }

  private static Toxic.Effect latency(long ms, long jitterMs) {
    return new Toxic.Latency(Duration.ofMillis(ms), Duration.ofMillis(jitterMs));
  }

  private static Toxic.Effect kilobytesPerSecond(long rate) {
    return new Toxic.Bandwidth(rate * 8_000, Duration.ZERO);
  }

  private void start(Toxic.Effect effect, int... chunks) {
    stage = new StreamStage(toxic(effect), 0, nowNs);
    add(chunks);
  }

  private void add(int... chunks) {
    for (int size : chunks) {
      stage.input.add(ByteBuffer.allocate(size), nowNs);
    }
  }

  private void runUntilIdle() {
    while (true) {
      long waitNs = stage.advance(nowNs, next);
      boolean moved = !next.isEmpty();
      collect();
      if (waitNs != StreamStage.IDLE) {
        nowNs += waitNs;
      } else if (!moved) {
        return;
      }
    }
  }

  private void collect() {
    while (!next.isEmpty()) {
      sizes.add(next.take().remaining());
      timesMs.add(nowNs / MS);
    }
  }

  @Test
  void latencyCountsFromEachChunksArrivalAndTheEndFollows() {
    start(latency(100, 0), 1, 2);
    nowNs = 30 * MS;
    add(3);
    stage.input.end(Ending.HALF_CLOSE);
    runUntilIdle();
    assertThat(sizes).containsExactly(1, 2, 3);
    assertThat(timesMs).containsExactly(100L, 100L, 130L);
    assertThat(next.ending()).isEqualTo(Ending.HALF_CLOSE);
  }

  @Test
  void jitterVariesTheDelayEitherWay() {
    start(latency(100, 50));
    List<Long> delaysMs = new ArrayList<>();
    for (int i = 0; i < 200; i++) {
      long sentNs = nowNs;
      add(1);
      runUntilIdle();
      delaysMs.add((nowNs - sentNs) / MS);
    }
    assertThat(delaysMs).allMatch(ms -> ms >= 50 && ms <= 150);
    assertThat(delaysMs).anyMatch(ms -> ms < 70).anyMatch(ms -> ms > 130);
  }

  @Test
  void aChangeTimesAnewWhatWaits() {
    start(latency(60_000, 0), 5);
    assertThat(stage.advance(nowNs, next)).isEqualTo(60_000 * MS);
    stage.change(toxic(latency(20, 0)), nowNs);
    runUntilIdle();
    assertThat(timesMs).containsExactly(20L);
  }

  @Test
  void bandwidthSendsATenthOfASecondAtATimeAndSavesNothingUp() {
    start(kilobytesPerSecond(10));
    nowNs = 5_000 * MS;
    add(2_500);
    runUntilIdle();
    assertThat(sizes).containsExactly(1_000, 1_000, 500);
    assertThat(timesMs).containsExactly(5_100L, 5_200L, 5_250L);
  }

  @Test
  void noBandwidthHoldsAllUntilTheToxicGoes() {
    start(kilobytesPerSecond(0), 7);
    stage.input.end(Ending.HALF_CLOSE);
    runUntilIdle();
    assertThat(sizes).isEmpty();
    assertThat(next.ending()).isNull();
    stage.remove(nowNs, next);
    collect();
    assertThat(sizes).containsExactly(7);
    assertThat(next.ending()).isEqualTo(Ending.HALF_CLOSE);
  }

  @Test
  void slicerVariesItsSizesAndPausesBetweenThem() {
    start(new Toxic.Slicer(10, 3, 2 * MS), 10_000);
    runUntilIdle();
    assertThat(sizes.stream().mapToInt(size -> size).sum()).isEqualTo(10_000);
    assertThat(sizes.subList(0, sizes.size() - 1)).containsOnly(7, 8, 9, 10, 11, 12, 13);
    assertThat(nowNs).isEqualTo((sizes.size() - 1) * 2 * MS);
  }

  @Test
  void limitCutsInsideAChunkAndCloses() {
    start(new Toxic.Limit(10), 6, 6, 6);
    runUntilIdle();
    assertThat(sizes).containsExactly(6, 4);
    assertThat(next.ending()).isEqualTo(Ending.CLOSE);
  }

  @Test
  void timeoutDropsAllAndThenCloses() {
    start(new Toxic.Timeout(40 * MS), 5);
    runUntilIdle();
    assertThat(sizes).isEmpty();
    assertThat(nowNs).isEqualTo(40 * MS);
    assertThat(next.ending()).isEqualTo(Ending.CLOSE);
  }

  @Test
  void timeoutOfZeroClosesOnlyWhenItGoes() {
    start(new Toxic.Timeout(0), 5);
    runUntilIdle();
    assertThat(next.ending()).isNull();
    stage.remove(nowNs, next);
    assertThat(next.isEmpty()).isTrue();
    assertThat(next.ending()).isEqualTo(Ending.CLOSE);
  }

  @Test
  void slowCloseDelaysOnlyTheEnd() {
    start(new Toxic.SlowClose(70 * MS), 5);
    stage.input.end(Ending.HALF_CLOSE);
    runUntilIdle();
    assertThat(timesMs).containsExactly(0L);
    assertThat(nowNs).isEqualTo(70 * MS);
    assertThat(next.ending()).isEqualTo(Ending.HALF_CLOSE);
  }

  @Test
  void resetCountsFromTheFirstByte() {
    start(new Toxic.ResetPeer(30 * MS));
    runUntilIdle();
    assertThat(next.ending()).isNull();
    nowNs = 1_000 * MS;
    add(5);
    runUntilIdle();
    assertThat(sizes).isEmpty();
    assertThat(nowNs).isEqualTo(1_030 * MS);
    assertThat(next.ending()).isEqualTo(Ending.RESET);
  }

  @Test
  void correlationAddsToTheLossAfterADrop() {
    start(new Toxic.PacketLoss(0.1, 0.6));
    for (int i = 0; i < 20_000; i++) {
      add(1);
    }
    runUntilIdle();
    // The chain's share of drops is 0.1 / (1 - 0.6).
    assertThat(sizes.size()).isBetween(14_300, 15_700);
  }

  @Test
  void toxicityPicksConnections() {
    Toxic half = new Toxic("t", ProxyDirection.UPSTREAM, 0.5, SEED, new Toxic.Timeout(0));
    for (int connection = 0; connection < 1_000; connection++) {
      stage = new StreamStage(half, connection, nowNs);
      add(1, 1);
      runUntilIdle();
      assertThat(sizes.size()).isEven();
    }
    assertThat(sizes.size() / 2).isBetween(420, 580);
  }
}
