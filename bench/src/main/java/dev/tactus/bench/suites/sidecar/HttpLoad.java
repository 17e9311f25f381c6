package dev.tactus.bench.suites.sidecar;

import dev.tactus.bench.load.BenchTime;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Consumers that each wait on a channel of their own, and POSTs that go to each in turn.
 *
 * <p>Threads: one thread posts, and the HTTP client's threads handle the responses. They share
 * atomic counts, and a semaphore that bounds the open requests.
 */
final class HttpLoad {
  static final int CONSUMERS = 1000;
  private static final int PAYLOAD_BYTES = 1024;
  private static final int ERRORS_SHOWN = 5;

  private final HttpClient client =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).executor(Runnable::run).build();
  private final String sender;
  private final String receiver;

  /** Without a bound, catching up after a pause would pass the sidecar's limit on connections. */
  private final Semaphore openPosts = new Semaphore(CONSUMERS);

  private final AtomicLong confirmed = new AtomicLong();
  private final AtomicLong errors = new AtomicLong();
  private volatile boolean stopped;
  private long sent;

  HttpLoad(String sender, String receiver) {
    this.sender = sender;
    this.receiver = receiver;
  }

  void startConsumers() {
    for (int i = 0; i < CONSUMERS; i++) {
      consume(i);
    }
  }

  /** Posts at a steady rate, and then waits for the answers. One that never comes is an error. */
  void post(int perSecond, double seconds) {
    long startNs = System.nanoTime();
    for (long i = 0; i < seconds * perSecond && errors.get() == 0; i++) {
      BenchTime.sleepUntil(startNs + i * BenchTime.SECOND / perSecond);
      openPosts.acquireUninterruptibly();
      HttpRequest.Builder request =
          request(sender + "/v1/peers/b/channels/c" + sent % CONSUMERS)
              .header("Idempotency-Key", String.valueOf(sent++))
              .POST(HttpRequest.BodyPublishers.ofByteArray(new byte[PAYLOAD_BYTES]));
      call(request, 200, 200)
          .thenAccept(response -> confirmed.addAndGet(response.statusCode() == 200 ? 1 : 0))
          .whenComplete((done, failure) -> openPosts.release());
    }
    // A post that failed has been counted already.
    if (!BenchTime.await(30, () -> openPosts.availablePermits() == CONSUMERS)) {
      errors.addAndGet(CONSUMERS - openPosts.availablePermits());
    }
  }

  long confirmed() {
    return confirmed.get();
  }

  /** Ends the load, and returns how many requests had failed. */
  long stop() {
    stopped = true;
    return errors.get();
  }

  private void consume(int channel) {
    if (!stopped) {
      call(request(receiver + "/v1/channels/c" + channel + "/next?wait=20s"), 200, 204)
          .thenCompose(this::confirm)
          .thenRun(() -> consume(channel));
    }
  }

  private CompletableFuture<HttpResponse<Void>> confirm(HttpResponse<Void> taken) {
    return taken
        .headers()
        .firstValue("Tactus-Id")
        .map(id -> request(receiver + "/v1/acks/" + id).POST(HttpRequest.BodyPublishers.noBody()))
        .map(ack -> call(ack, 204, 204))
        .orElse(CompletableFuture.completedFuture(taken));
  }

  private CompletableFuture<HttpResponse<Void>> call(
      HttpRequest.Builder request, int status, int otherStatus) {
    return client
        .sendAsync(request.build(), HttpResponse.BodyHandlers.discarding())
        .whenComplete(
            (response, failure) -> {
              int got = response == null ? 0 : response.statusCode();
              boolean wrong = !stopped && got != status && got != otherStatus;
              if (wrong && errors.incrementAndGet() <= ERRORS_SHOWN) {
                Object what = response == null ? failure : response;
                System.err.println("  " + request.build() + ": " + what);
              }
            });
  }

  private static HttpRequest.Builder request(String url) {
    return HttpRequest.newBuilder(URI.create(url)).timeout(Duration.ofSeconds(60));
  }
}
