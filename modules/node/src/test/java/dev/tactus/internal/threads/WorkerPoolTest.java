package dev.tactus.internal.threads;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.time.Duration;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

class WorkerPoolTest {
  private static final Duration PATIENCE = Duration.ofSeconds(20);

  @Test
  void aBlockedTaskHoldsUpNoOtherUntilTheLimit() {
    WorkerPool pool = new WorkerPool("pool", 2);
    CompletableFuture<Void> release = new CompletableFuture<>();
    pool.execute(release::join);
    assertThat(CompletableFuture.runAsync(() -> {}, pool)).succeedsWithin(PATIENCE);
    pool.execute(release::join);

    CompletableFuture<Void> third = CompletableFuture.runAsync(() -> {}, pool);

    assertThat(pool.isSaturated()).isTrue();
    assertThat(third).isNotDone();
    release.complete(null);
    assertThat(third).succeedsWithin(PATIENCE);
    assertThat(pool.isSaturated()).isFalse();
    pool.shutdown();
  }

  @Test
  void aShutdownAmidTasksRunsThemAllAndLeavesNoThread() throws InterruptedException {
    Set<Thread> threads = ConcurrentHashMap.newKeySet();
    for (int round = 0; round < 300; round++) {
      WorkerPool pool = new WorkerPool("pool", 4);
      CountDownLatch left = new CountDownLatch(8);
      for (int task = 0; task < 8; task++) {
        pool.execute(
            () -> {
              threads.add(Thread.currentThread());
              left.countDown();
            });
        if (task == round % 8) {
          pool.shutdown();
        }
      }
      assertThat(left.await(PATIENCE.toSeconds(), TimeUnit.SECONDS)).isTrue();
    }
    await().atMost(PATIENCE).until(() -> threads.stream().noneMatch(Thread::isAlive));
  }
}
