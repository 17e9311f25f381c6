package dev.tactus.internal;

import static dev.tactus.protocol.api.Time.MILLISECOND;
import static dev.tactus.protocol.api.Time.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tactus.internal.io.TimedExecutor;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import org.junit.jupiter.api.Test;

/** In virtual time. A host whose name starts with "hangs" fails after 10 s; others take 5 ms. */
class AsyncResolverTest implements TimedExecutor {
  private record Event(long atNs, long order, Runnable command) {}

  private final Queue<Event> events =
      new PriorityQueue<>(Comparator.comparingLong(Event::atNs).thenComparingLong(Event::order));
  private final AsyncResolver resolver = new AsyncResolver(this::resolve, Runnable::run, this);
  private final Map<String, Long> answeredNs = new HashMap<>();
  private final List<String> resolved = new ArrayList<>();
  private long nowNs;
  private long order;
  private long takesNs;
  private int running;
  private int mostRunning;

  @Test
  void aNewNameResolvesAtOnceWhileThousandsHang() {
    keepAsking("hangs", 5000);

    for (int second = 1; second < 200; second += 7) {
      runUntil(second * SECOND);
      String host = "healthy" + second;
      resolver.request(host, false, result -> answeredNs.put(host, nowNs));
      runUntil(nowNs + 100 * MILLISECOND);
      assertThat(answeredNs).containsKey(host);
    }

    assertThat(mostRunning).isLessThanOrEqualTo(AsyncResolver.MAX_RUNNING);
    assertThat(answeredNs).containsKeys("hangs0", "hangs2500", "hangs4999");
  }

  @Test
  void aNameListedAmongHundredsThatHangResolvesWithinASecond() {
    keepAsking("hangsA", 150);
    keepAsking("healthy", 1);
    keepAsking("hangsB", 300);

    runUntil(SECOND);

    assertThat(answeredNs).containsOnlyKeys("healthy0");
  }

  @Test
  void hostsThatHungTakeTurnsOnAPartOfTheThreads() {
    keepAsking("hangs", 300);
    runUntil(15 * SECOND);
    mostRunning = 0;
    resolved.clear();

    runUntil(45 * SECOND);

    assertThat(mostRunning).isEqualTo(128);
    assertThat(resolved.stream().distinct()).hasSize(300);
  }

  @Test
  void manyNamesThatResolvePromptlyUseFewThreads() {
    keepAsking("healthy", 2000);

    runUntil(500 * MILLISECOND);

    assertThat(answeredNs).hasSize(2000);
    assertThat(mostRunning).isEqualTo(32);
  }

  @Test
  void peersOnOneHostShareALookUp() {
    List<AsyncResolver.Result> answers = new ArrayList<>();
    resolver.request("healthy", false, answers::add);
    resolver.request("healthy", false, answers::add);

    runUntil(SECOND);

    assertThat(answers).hasSize(2);
    assertThat(resolved).containsExactly("healthy");
  }

  @Test
  void anErrorFromTheResolverEndsItsLookUp() {
    List<AsyncResolver.Result> answers = new ArrayList<>();
    resolver.request("broken", false, answers::add);

    runUntil(SECOND);

    assertThat(answers).singleElement().matches(a -> a.failure().contains("no such class"));
  }

  @Test
  void nothingStartsAfterClose() {
    keepAsking("healthy", 100);

    resolver.close();
    runUntil(SECOND);

    assertThat(resolved).hasSize(32);
    assertThat(answeredNs).isEmpty();
  }

  private void keepAsking(String stem, int hosts) {
    for (int i = 0; i < hosts; i++) {
      ask(stem + i, false);
    }
  }

  private void ask(String host, boolean wasSlow) {
    resolver.request(
        host,
        wasSlow,
        result -> {
          answeredNs.put(host, nowNs);
          if (result.addresses().isEmpty()) {
            executeAfter(SECOND, () -> ask(host, result.slow()));
          }
        });
  }

  private List<InetAddress> resolve(String host) throws UnknownHostException {
    resolved.add(host);
    mostRunning = Math.max(mostRunning, ++running);
    takesNs = host.startsWith("hangs") ? 10 * SECOND : 5 * MILLISECOND;
    if (host.startsWith("hangs")) {
      throw new UnknownHostException(host);
    }
    if (host.equals("broken")) {
      throw new NoClassDefFoundError("no such class");
    }
    return List.of(InetAddress.getLoopbackAddress());
  }

  private void runUntil(long endNs) {
    while (!events.isEmpty() && events.element().atNs() <= endNs) {
      Event next = events.remove();
      nowNs = next.atNs();
      next.command().run();
    }
    nowNs = endNs;
  }

  @Override
  public long nowNs() {
    return nowNs;
  }

  /** The end of the look-up that has just begun, which comes once its time has passed. */
  @Override
  public void execute(Runnable command) {
    executeAfter(takesNs, () -> running--);
    executeAfter(takesNs, command);
  }

  @Override
  public Future<?> executeAfter(long delayNs, Runnable command) {
    events.add(new Event(nowNs + delayNs, order++, command));
    return CompletableFuture.completedFuture(null);
  }
}
