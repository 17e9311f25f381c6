package dev.tactus.internal;

import dev.tactus.HostResolver;
import dev.tactus.internal.io.IoScheduler;
import dev.tactus.internal.io.NanoClock;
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
 * Runs blocking look-ups so that those that hang keep no other waiting. A look-up cannot be
 * cancelled, so one that stalls keeps its thread and the next gets another. Hosts that were slow
 * last time take turns on a part of the threads, and the last threads are kept for new requests.
 * For the I/O thread.
 */
final class AsyncResolver {
  static final int MOST_RUNNING = 512;

  /** The threads that a request may use once it is part of a backlog. */
  private static final int MOST_FOR_BACKLOG = 384;

  private static final int MOST_FOR_SLOW_HOSTS = 128;

  /** So many run at once while they are answered promptly, which spares the name server. */
  private static final int MOST_PROMPT = 32;

  /** After this long a look-up no longer counts as prompt. It runs on. */
  private static final long STALLED_NS = 50 * Time.MILLISECOND;

  private static final long BACKLOG_AFTER_NS = 250 * Time.MILLISECOND;
  private static final long SLOW_NS = Time.SECOND;

  /** The I/O thread: its time, its commands and its timers. */
  interface Loop extends Executor {
    long nowNs();

    void executeAfter(long delayNs, Runnable command);

    static Loop of(IoScheduler turns) {
      return new Loop() {
        @Override
        public long nowNs() {
          return NanoClock.nowNs();
        }

        @Override
        public void execute(Runnable command) {
          turns.execute(command);
        }

        @Override
        public void executeAfter(long delayNs, Runnable command) {
          turns.executeAfter(delayNs, command);
        }
      };
    }
  }

  /**
   * The end of a look-up.
   *
   * @param addresses none if the host is unknown, or the resolver failed
   * @param failure what the resolver threw, unless that says that the host is unknown; or empty
   * @param slow what to pass with the next request for this host
   */
  record Answer(List<InetAddress> addresses, String failure, boolean slow) {}

  private static final class Request {
    final String host;
    final boolean slow;
    final long askedNs;
    final List<Consumer<Answer>> askers = new ArrayList<>(1);
    long startedNs;

    Request(String host, boolean slow, long askedNs) {
      this.host = host;
      this.slow = slow;
      this.askedNs = askedNs;
    }
  }

  private final HostResolver resolver;
  private final Executor threads;
  private final Loop loop;
  private final Map<String, Request> open = new HashMap<>();
  private final Deque<Request> waiting = new ArrayDeque<>();
  private final Deque<Request> waitingSlow = new ArrayDeque<>();
  private final Deque<Request> prompt = new ArrayDeque<>();
  private int running;
  private int runningSlow;
  private boolean timerSet;
  private boolean closed;

  AsyncResolver(HostResolver resolver, Executor threads, Loop loop) {
    this.resolver = resolver;
    this.threads = threads;
    this.loop = loop;
  }

  /** Looks a host up, or joins the look-up that is open for it. The answer never comes at once. */
  void request(String host, boolean wasSlow, Consumer<Answer> asker) {
    Request request = open.get(host);
    if (request == null) {
      request = new Request(host, wasSlow, loop.nowNs());
      open.put(host, request);
      (wasSlow ? waitingSlow : waiting).addLast(request);
    }
    request.askers.add(asker);
    startWhatFits();
  }

  /** Starts no further look-up, and passes on no further answer. */
  void close() {
    closed = true;
  }

  private void startWhatFits() {
    if (closed) {
      return;
    }
    long nowNs = loop.nowNs();
    prompt.removeIf(request -> nowNs - request.startedNs >= STALLED_NS);
    // The newest goes first: whatever is behind it has waited because others hang.
    while (!waiting.isEmpty() && prompt.size() < MOST_PROMPT && hasThreadForNewest(nowNs)) {
      prompt.addLast(waiting.getLast());
      start(waiting.removeLast(), nowNs);
    }
    while (!waitingSlow.isEmpty()
        && runningSlow < MOST_FOR_SLOW_HOSTS
        && running < MOST_FOR_BACKLOG) {
      runningSlow++;
      start(waitingSlow.removeFirst(), nowNs);
    }
    if (!waiting.isEmpty() && prompt.size() == MOST_PROMPT && !timerSet) {
      timerSet = true;
      loop.executeAfter(STALLED_NS, this::onTimer);
    }
  }

  private boolean hasThreadForNewest(long nowNs) {
    boolean backlog = nowNs - waiting.getLast().askedNs >= BACKLOG_AFTER_NS;
    return running < (backlog ? MOST_FOR_BACKLOG : MOST_RUNNING);
  }

  private void onTimer() {
    timerSet = false;
    startWhatFits();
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
      loop.execute(() -> end(request, found, ""));
    } catch (UnknownHostException e) {
      loop.execute(() -> end(request, List.of(), ""));
    } catch (Throwable e) {
      String failure = UserCode.describe(e);
      loop.execute(() -> end(request, List.of(), failure));
    }
  }

  private void end(Request request, List<InetAddress> addresses, String failure) {
    if (closed) {
      return;
    }
    open.remove(request.host);
    prompt.remove(request);
    running--;
    runningSlow -= request.slow ? 1 : 0;
    startWhatFits();
    Answer answer = new Answer(addresses, failure, loop.nowNs() - request.startedNs >= SLOW_NS);
    request.askers.forEach(asker -> asker.accept(answer));
  }
}
