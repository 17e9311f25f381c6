package dev.tactus.chaos.check;

import dev.tactus.chaos.check.CheckResult.Total;
import dev.tactus.chaos.history.HistoryEvent;
import dev.tactus.chaos.history.HistoryReader;
import dev.tactus.chaos.history.MessageId;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;

/** Indexes every run and its sends, in the first pass. */
final class SendIndex implements HistoryReader.Visitor {
  /** A running node writes its ledger each second, so a longer gap is a pause of its process. */
  static final double PAUSE_MS = 3_000;

  private final CheckResult result;
  private final Map<String, NodeRun> runs = new LinkedHashMap<>();
  private final Map<String, List<NodeRun>> runsByNode = new HashMap<>();
  private final Map<MessageId.Flow, FlowRecord> flows = new LinkedHashMap<>();
  private final Map<ReplacementKey, SendRecord> latestByKey = new HashMap<>();
  private final Map<List<String>, Set<String>> channelsByLink = new HashMap<>();

  private record ReplacementKey(List<String> channel, String key) {}

  SendIndex(CheckResult result) {
    this.result = result;
  }

  @Override
  public void visit(HistoryEvent.Start start, double timeMs, HistoryEvent event) {
    if (event instanceof HistoryEvent.Start) {
      onStart(start);
    }
    NodeRun run = run(start);
    if (timeMs - run.latestMs > PAUSE_MS) {
      run.awakeSinceMs = timeMs;
    }
    run.latestMs = timeMs;
    if (event instanceof HistoryEvent.Send send) {
      onSend(run, timeMs, send);
    } else if (event instanceof HistoryEvent.Limits limits) {
      run.limits = limits;
    } else if (event instanceof HistoryEvent.Ledger ledger) {
      run.knownPeers.add(ledger.peer());
    } else if (event instanceof HistoryEvent.Peer peer) {
      if (peer.state().equals("forgotten")) {
        run.forgottenPeers.merge(peer.peer(), 1, Integer::sum);
      } else {
        run.knownPeers.add(peer.peer());
      }
    } else if (event instanceof HistoryEvent.Overdue) {
      run.overdue = true;
    } else if (event instanceof HistoryEvent.Closing) {
      run.closing = true;
    } else if (event instanceof HistoryEvent.Stop stop) {
      run.stop = stop;
    }
  }

  private void onStart(HistoryEvent.Start start) {
    NodeRun run = new NodeRun(start, runs.size());
    if (runs.put(run.toString(), run) != null) {
      throw new IllegalArgumentException("run " + run + " is given twice");
    }
    lastRun(start.node()).ifPresent(earlier -> earlier.restarted = true);
    runsByNode.computeIfAbsent(start.node(), unused -> new ArrayList<>()).add(run);
    result.add(Total.RUNS);
  }

  private void onSend(NodeRun run, double timeMs, HistoryEvent.Send send) {
    MessageId.Flow flow = send.id().flow();
    if (!flow.sender().equals(run.start.node()) || !flow.run().equals(run.start.run())) {
      throw new IllegalArgumentException(send.id() + " is sent by another run, " + run);
    }
    SendRecord sent = flows.computeIfAbsent(flow, key -> newFlow(key, run)).add(send, timeMs);
    run.openSends++;
    run.openBytes += sent.weight();
    sent.peerWasKnown = run.knownPeers.contains(flow.receiver());
    sent.bufferMayBeFull = FailureCheck.mayBeFull(run, sent);
    String key = send.terms().key();
    if (key != null) {
      SendRecord older = latestByKey.put(new ReplacementKey(sent.flow.channel(), key), sent);
      if (older != null) {
        older.replacement = sent;
      }
    }
    result.add(Total.SENT);
  }

  private FlowRecord newFlow(MessageId.Flow flow, NodeRun run) {
    channelsByLink
        .computeIfAbsent(List.of(flow.sender(), flow.receiver()), unused -> new HashSet<>())
        .add(flow.channel());
    return new FlowRecord(flow, run);
  }

  NodeRun run(HistoryEvent.Start start) {
    return Objects.requireNonNull(
        runs.get(NodeRun.key(start.node(), start.run())), "a history grew while it was read");
  }

  Collection<NodeRun> runs() {
    return runs.values();
  }

  /** Returns a node's runs in order, or none if it has no history. */
  List<NodeRun> runs(String node) {
    return runsByNode.getOrDefault(node, List.of());
  }

  Optional<NodeRun> lastRun(String node) {
    List<NodeRun> all = runs(node);
    return all.isEmpty() ? Optional.empty() : Optional.of(all.get(all.size() - 1));
  }

  /** Returns on how many channels one node ever sent to another. */
  int channels(String sender, String receiver) {
    return channelsByLink.getOrDefault(List.of(sender, receiver), Set.of()).size();
  }

  Collection<FlowRecord> flows() {
    return flows.values();
  }

  Optional<SendRecord> find(MessageId id) {
    return Optional.ofNullable(flows.get(id.flow())).map(flow -> flow.find(id.number()));
  }

  Optional<SendRecord> find(String id) {
    return MessageId.parse(id).flatMap(this::find);
  }
}
