package dev.tactus.internal.io;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tactus.protocol.api.Time;
import io.netty.channel.DefaultEventLoop;
import io.netty.channel.EventLoop;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** After a hundred cycles the time is kept by another thread, and after none by the loop. */
class DeadlineTimerTest {
  private final EventLoop loop = new DefaultEventLoop();
  private final BlockingQueue<Long> rings = new LinkedBlockingQueue<>();
  private final DeadlineTimer timer =
      new DeadlineTimer(loop, () -> rings.add(loop.inEventLoop() ? NanoClock.nowNs() : -1));

  @AfterEach
  void stop() {
    loop.shutdownGracefully(0, 1, TimeUnit.SECONDS);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 100})
  void itFiresOnTheLoopAtTheEarliestTimeAndOnlyThen(int scheduler) throws InterruptedException {
    long dueNs = NanoClock.nowNs() + 100 * Time.MILLISECOND;
    loop.execute(
        () -> {
          timer.fireBy(dueNs + 50 * Time.MILLISECOND);
          passTurns(scheduler, dueNs + 50 * Time.MILLISECOND);
          timer.fireBy(dueNs);
          timer.fireBy(dueNs + Time.MILLISECOND);
        });

    assertThat(rings.poll(30, TimeUnit.SECONDS)).isGreaterThanOrEqualTo(dueNs);
    assertThat(rings.poll(150, TimeUnit.MILLISECONDS)).isNull();
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 100})
  void aCancelledTimerNeverFires(int scheduler) throws InterruptedException {
    loop.execute(
        () -> {
          passTurns(scheduler, Time.NEVER);
          timer.fireBy(NanoClock.nowNs() + 10 * Time.MILLISECOND);
          timer.cancel();
        });

    assertThat(rings.poll(150, TimeUnit.MILLISECONDS)).isNull();
  }

  private void passTurns(int scheduler, long deadlineNs) {
    for (int i = 0; i < scheduler; i++) {
      timer.fireBy(deadlineNs);
    }
  }
}
