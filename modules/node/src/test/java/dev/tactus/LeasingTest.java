package dev.tactus;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tactus.internal.receive.ChannelFilter;
import dev.tactus.internal.receive.Lease;
import dev.tactus.internal.receive.LeaseConsumer;
import dev.tactus.internal.receive.LeaseSelector;
import dev.tactus.internal.receive.LeaseTable;
import java.time.Duration;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The dispatcher's leases, as the sidecar's consumers use them. */
class LeasingTest extends SocketTest {
  private final ExecutorService thread = Executors.newSingleThreadExecutor();
  private Node a;
  private Node b;
  private LeaseTable table;

  @BeforeEach
  void startNodes() {
    closing(thread::shutdown);
    b = start(Node.builder("b"));
    a = start(Node.builder("a"), b);
    table = new LeaseTable(b.messages(), thread, headers -> headers.getOrDefault("key", ""));
    table.start();
  }

  @Test
  void aStreamStaysWithItsConsumerAndWhatThatReleasesComesFirst() {
    sendAndAwaitWaiting(3);
    Consumer first = register(new Consumer(2, true));
    Consumer second = register(new Consumer(3, true));
    assertThat(first.numbers()).containsExactly(0, 1);
    assertThat(second.numbers()).isEmpty();

    run(() -> table.release(first, List.of(first.leases.get(1), first.leases.get(0))));

    assertThat(second.numbers()).containsExactly(0, 1, 2);
    assertThat(second.leases).map(Lease::redelivered).containsExactly(true, true, false);
    assertThat(call(table::stats)).isEqualTo(new LeaseTable.Stats(0, 3, 2, 0));
  }

  @Test
  void unorderedConsumersShareAStream() {
    sendAndAwaitWaiting(2);

    assertThat(register(new Consumer(1, false)).numbers()).containsExactly(0);
    assertThat(register(new Consumer(1, false)).numbers()).containsExactly(1);
  }

  @Test
  void aConfirmationCountsAfterItsLeaseHasEnded() {
    Consumer late = register(new Consumer(1, true));
    CompletableFuture<Void> send = a.send("b", "c", numbered(0, 4));
    await().until(() -> !late.leases.isEmpty());
    String id = call(() -> table.receipt(late.leases.get(0)));
    run(() -> table.release(late, late.leases));

    run(() -> table.find(id).confirm());

    succeeds(send);
    assertThat(call(() -> table.find(id))).isNull();
    assertThat(register(new Consumer(1, true)).numbers()).isEmpty();
  }

  @Test
  void aReleasedMessageExpiresAndItsStreamGoesOn() {
    Consumer first = register(new Consumer(1, true));
    succeeds(warmUp());
    a.send("b", "c", numbered(0, 4), SendOptions.DEFAULT.withDeadline(Duration.ofSeconds(1)));
    a.send("b", "c", numbered(1, 4));
    await().until(() -> !first.leases.isEmpty());
    String id = call(() -> table.receipt(first.leases.get(0)));

    run(() -> table.release(first, first.leases));

    await().until(() -> call(() -> table.find(id)) == null);
    assertThat(register(new Consumer(2, true)).numbers()).containsExactly(1);
  }

  @Test
  void aSubscriptionGetsAStreamOnceItsLeasesAreSettled() {
    sendAndAwaitWaiting(2);
    Consumer holder = register(new Consumer(1, true));
    List<Integer> subscribed = numbersAt(b, "c");
    assertThat(call(table::stats).waiting()).isEqualTo(1);

    run(() -> holder.leases.get(0).confirm());

    await().untilAsserted(() -> assertThat(subscribed).containsExactly(1));
  }

  @Test
  void whatAConsumerPassesOverWaitsUnmarkedAndInOrder() {
    sendWithKeys("x", "y", "x", "z", "y");
    Consumer onlyY = register(new Consumer(9, true, (stream, key) -> key.equals("y")));
    assertThat(onlyY.numbers()).containsExactly(1, 4);

    Consumer rest = register(new Consumer(9, true, (stream, key) -> !key.equals("y")));

    assertThat(rest.numbers()).containsExactly(0, 2, 3);
    assertThat(rest.leases).noneMatch(Lease::redelivered);
  }

  @Test
  void aConsumerWaitsOnlyForTheKeysThatAnotherHolds() {
    sendWithKeys("x", "y", "x", "y");
    Consumer first = register(new Consumer(1, true));
    Consumer second = register(new Consumer(9, true));
    assertThat(second.numbers()).containsExactly(1);

    run(() -> first.leases.get(0).confirm());

    assertThat(second.numbers()).containsExactly(1, 2, 3);
  }

  @Test
  void aSelectorIsAskedAboutAWaitingMessageAtMostTwice() {
    sendWithKeys(Collections.nCopies(100, "x").toArray(String[]::new));
    AtomicInteger asked = new AtomicInteger();
    Consumer none = new Consumer(1, true, (stream, key) -> asked.incrementAndGet() < 0);

    upTo(50).forEach(again -> register(none));

    assertThat(asked).hasValueBetween(100, 200);
  }

  @Test
  void aSenderCanMarkAMessageAsRedelivered() {
    a.send("b", "c", numbered(0, 4), SendOptions.DEFAULT.withHeader("Tactus-Redelivered", "true"));
    a.send("b", "c", numbered(1, 4));
    await().until(() -> call(table::stats).waiting() == 2);

    assertThat(register(new Consumer(2, true)).leases)
        .map(Lease::redelivered)
        .containsExactly(true, false);
  }

  private void sendWithKeys(String... keys) {
    for (int i = 0; i < keys.length; i++) {
      a.send("b", "c", numbered(i, 4), SendOptions.DEFAULT.withHeader("key", keys[i]));
    }
    await().until(() -> call(table::stats).waiting() == keys.length);
  }

  private CompletableFuture<Void> warmUp() {
    b.subscribe("warm", message -> {});
    return a.send("b", "warm", bytes("x"));
  }

  private void sendAndAwaitWaiting(int count) {
    upTo(count).forEach(number -> a.send("b", "c", numbered(number, 4)));
    await().until(() -> call(table::stats).waiting() == count);
  }

  private Consumer register(Consumer consumer) {
    run(() -> table.register(consumer));
    return consumer;
  }

  private void run(Runnable task) {
    CompletableFuture.runAsync(task, thread).join();
  }

  private <T> T call(Supplier<T> query) {
    return CompletableFuture.supplyAsync(query, thread).join();
  }

  /** Takes a fixed number of messages in all. */
  private static final class Consumer implements LeaseConsumer {
    final List<Lease> leases = new CopyOnWriteArrayList<>();
    private final int capacity;
    private final boolean ordered;
    private final LeaseSelector selector;

    Consumer(int capacity, boolean ordered) {
      this(capacity, ordered, LeaseSelector.ALL);
    }

    Consumer(int capacity, boolean ordered, LeaseSelector selector) {
      this.selector = selector;
      this.capacity = capacity;
      this.ordered = ordered;
    }

    List<Integer> numbers() {
      return leases.stream().map(SocketTest::number).toList();
    }

    @Override
    public Collection<ChannelFilter> filters() {
      return List.of(new ChannelFilter(null, "c"));
    }

    @Override
    public LeaseSelector selector() {
      return selector;
    }

    @Override
    public boolean isOrdered() {
      return ordered;
    }

    @Override
    public boolean hasCapacity() {
      return leases.size() < capacity;
    }

    @Override
    public void onLease(Lease lease) {
      leases.add(lease);
    }
  }
}
