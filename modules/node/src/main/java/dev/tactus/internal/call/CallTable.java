package dev.tactus.internal.call;

import dev.tactus.SendException;
import dev.tactus.internal.io.NanoClock;
import dev.tactus.internal.io.TimedExecutor;
import dev.tactus.internal.send.AdmissionControl;
import dev.tactus.internal.send.CallMessage;
import dev.tactus.internal.send.SendContext;
import dev.tactus.internal.spi.EndpointPort;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * The open calls of a node, and what they share. For the I/O thread, unless a method says
 * otherwise.
 */
final class CallTable {
  /**
   * Beyond so many pairs of peer and channel, the reply time that was used least lately is
   * forgotten.
   */
  private static final int MAX_REPLY_TIMES = 16_384;

  final EndpointPort endpoint;
  final TimedExecutor ioThread;
  final Executor callbacks;
  private final AdmissionControl admission;
  private final Map<Long, Call> open = new HashMap<>();
  private final Map<Key, ReplyTime> replyTimes = new LinkedHashMap<>(16, 0.75f, true);

  private record Key(String peer, String channel) {}

  CallTable(EndpointPort endpoint, SendContext context, AdmissionControl admission) {
    this.endpoint = endpoint;
    this.admission = admission;
    ioThread = context.scheduler();
    callbacks = context.callbacks();
  }

  void add(Call call) {
    open.put(call.terms.id(), call);
  }

  void remove(Call call) {
    open.remove(call.terms.id());
  }

  @Nullable Call find(long id) {
    return open.get(id);
  }

  List<Call> all() {
    return List.copyOf(open.values());
  }

  /**
   * Takes room for a request, on any thread.
   *
   * @throws SendException if it is refused
   */
  CallMessage admit(String peer, Call.Terms terms, boolean mayWait) {
    return CallMessage.admit(
        admission, peer, terms.channel(), terms.message(), terms.deadlineNs(), mayWait);
  }

  /** Returns the first of these peers with the least expected cost. */
  Replica cheapest(List<String> peers, Call.Terms terms) {
    long nowNs = NanoClock.nowNs();
    return peers.stream()
        .map(
            peer ->
                Replica.of(
                    nowNs,
                    peer,
                    endpoint.outlook(peer, terms.channel(), terms.message().length),
                    replyTime(peer, terms.channel())))
        .min(Replica.CHEAPEST_FIRST)
        .orElseThrow();
  }

  ReplyTime replyTime(String peer, String channel) {
    ReplyTime time = replyTimes.computeIfAbsent(new Key(peer, channel), unused -> new ReplyTime());
    if (replyTimes.size() > MAX_REPLY_TIMES) {
      replyTimes.remove(replyTimes.keySet().iterator().next());
    }
    return time;
  }
}
