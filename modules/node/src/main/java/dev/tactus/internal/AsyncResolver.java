package dev.tactus.internal;

import dev.tactus.HostResolver;
import dev.tactus.internal.input.HostPort;
import dev.tactus.internal.io.TimedExecutor;
import dev.tactus.internal.threads.UserCode;
import dev.tactus.protocol.api.Time;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executor;
import java.util.function.Consumer;

/**
 * Runs blocking host name look-ups so that those that hang delay no other. A look-up cannot be
 * cancelled, so one that stalls keeps its thread and the next gets another. Hosts that were slow
 * last time share a part of the threads, and the last threads are reserved for new requests.
 *
 * <p>Threads: all state belongs to the I/O thread. Only {@link #resolve} runs on the resolver pool,
 * and it hands its result back as a command.
 */
final class AsyncResolver {
  static final int MAX_RUNNING = 512;

  /** The threads that a request may use once it is part of a backlog. */
  private static final int MAX_FOR_BACKLOG = 384;

  private static final int MAX_FOR_SLOW_HOSTS = 128;

  /** The limit while look-ups return promptly, which protects the name server. */
  private static final int MAX_PROMPT = 32;

  /** After this long a look-up no longer counts as prompt. It runs on. */
  private static final long STALLED_NS = 50 * Time.MILLISECOND;

  private static final long BACKLOG_AFTER_NS = 250 * Time.MILLISECOND;
  private static final long SLOW_NS = Time.SECOND;

  /**
   * The result of a look-up.
   *
   * @param addresses none if the host is unknown, or the resolver failed
   * @param failure what the resolver threw, unless that says that the host is unknown; or empty
   * @param slow what to pass with the next request for this host
   */
  record Result(List<InetAddress> addresses, String failure, boolean slow) {}

  private static final class Request {
    final String host;
    final boolean slow;
    final long requestedNs;
    final List<Consumer<Result>> callbacks = new ArrayList<>(1);
    long startedNs;

    Request(String host, boolean slow, long requestedNs) {
      this.host = host;
      this.slow = slow;
      this.requestedNs = requestedNs;
    }
  }

  private final HostResolver resolver;
  private final Executor threads;
  private final TimedExecutor loop;
  private final Map<String, Request> pending = new HashMap<>();
  private final Deque<Request> waiting = new ArrayDeque<>();
  private final Deque<Request> waitingSlow = new ArrayDeque<>();
  private final Deque<Request> prompt = new ArrayDeque<>();
  private int running;
  private int runningSlow;
  private boolean timerSet;
  private boolean closed;

  AsyncResolver(HostResolver resolver, Executor threads, TimedExecutor loop) {
    this.resolver = resolver;
    this.threads = threads;
    this.loop = loop;
  }

  /** Resolves a host, or joins the pending look-up of it. The callback is never called at once. */
  void request(String host, boolean wasSlow, Consumer<Result> callback) {
    Request request = pending.get(host);
    if (request == null) {
      request = new Request(host, wasSlow, loop.nowNs());
      pending.put(host, request);
      (wasSlow ? waitingSlow : waiting).addLast(request);
    }
    request.callbacks.add(callback);
    startWaiting();
  }

  /** Starts no further look-up, and passes on no further answer. */
  void close() {
    closed = true;
  }

  private void startWaiting() {
    if (closed) {
      return;
    }
    long nowNs = loop.nowNs();
    prompt.removeIf(request -> nowNs - request.startedNs >= STALLED_NS);
    // The newest goes first: whatever is behind it has waited because others hang.
    while (!waiting.isEmpty() && prompt.size() < MAX_PROMPT && hasThreadForNewest(nowNs)) {
      prompt.addLast(waiting.getLast());
      start(waiting.removeLast(), nowNs);
    }
    while (!waitingSlow.isEmpty()
        && runningSlow < MAX_FOR_SLOW_HOSTS
        && running < MAX_FOR_BACKLOG) {
      runningSlow++;
      start(waitingSlow.removeFirst(), nowNs);
    }
    if (!waiting.isEmpty() && prompt.size() == MAX_PROMPT && !timerSet) {
      timerSet = true;
      loop.executeAfter(STALLED_NS, this::onTimer);
    }
  }

  private boolean hasThreadForNewest(long nowNs) {
    boolean backlog = nowNs - waiting.getLast().requestedNs >= BACKLOG_AFTER_NS;
    return running < (backlog ? MAX_FOR_BACKLOG : MAX_RUNNING);
  }

  private void onTimer() {
    timerSet = false;
    startWaiting();
  }

  private void start(Request request, long nowNs) {
    request.startedNs = nowNs;
    running++;
    threads.execute(() -> resolve(request));
  }

  /** Runs on a thread of its own. Whatever the resolver throws, the request ends. */
  private void resolve(Request request) {
    try {
      List<InetAddress> found =
          HostPort.hasZone(request.host)
              ? List.of(InetAddress.getByName(request.host))
              : List.copyOf(resolver.resolve(request.host));
      loop.execute(() -> complete(request, found, ""));
    } catch (UnknownHostException e) {
      loop.execute(() -> complete(request, List.of(), ""));
    } catch (Throwable e) {
      String failure = UserCode.describe(e);
      loop.execute(() -> complete(request, List.of(), failure));
    }
  }

  private void complete(Request request, List<InetAddress> addresses, String failure) {
    if (closed) {
      return;
    }
    pending.remove(request.host);
    prompt.remove(request);
    running--;
    runningSlow -= request.slow ? 1 : 0;
    startWaiting();
    Result result = new Result(addresses, failure, loop.nowNs() - request.startedNs >= SLOW_NS);
    request.callbacks.forEach(callback -> callback.accept(result));
  }
}
