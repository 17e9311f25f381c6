package dev.tactus.chaos.check;

import dev.tactus.chaos.check.CheckResult.Total;
import dev.tactus.chaos.check.SendRecord.Outcome;
import dev.tactus.chaos.history.HistoryEvent;
import dev.tactus.chaos.history.HistoryReader;
import dev.tactus.chaos.history.MessageId;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The first pass: indexes every run, its sends and their outcomes. */
final class SendIndex implements HistoryReader.Visitor {
  private final CheckResult result;
  private final Map<String, NodeRun> runs = new HashMap<>();
  private final Set<String> nodes = new HashSet<>();
  private final Map<MessageId.Flow, FlowRecord> flows = new LinkedHashMap<>();

  SendIndex(CheckResult result) {
    this.result = result;
  }

  @Override
  public void visit(HistoryEvent.Start start, double timeMs, HistoryEvent event) {
    if (event instanceof HistoryEvent.Start) {
      onStart(start);
    } else if (event instanceof HistoryEvent.Send send) {
      onSend(run(start), send);
    } else if (event instanceof HistoryEvent.Stored stored) {
      find(stored.id()).ifPresent(sent -> sent.stored = true);
      result.add(Total.STORED);
    } else if (event instanceof HistoryEvent.Confirmed confirmed) {
      onOutcome(confirmed.id(), Outcome.CONFIRMED);
      result.add(Total.CONFIRMED);
    } else if (event instanceof HistoryEvent.Failed failed) {
      onFailure(run(start), failed);
    } else if (event instanceof HistoryEvent.Overdue) {
      run(start).overdue = true;
    } else if (event instanceof HistoryEvent.Stop) {
      run(start).stopped = true;
    }
  }

  private void onStart(HistoryEvent.Start start) {
    NodeRun run = new NodeRun(start, runs.size());
    if (runs.put(run.toString(), run) != null) {
      throw new IllegalArgumentException("run " + run + " is given twice");
    }
    nodes.add(start.node());
    result.add(Total.RUNS);
  }

  private void onSend(NodeRun run, HistoryEvent.Send send) {
    MessageId.Flow flow = send.id().flow();
    if (!flow.sender().equals(run.start.node()) || !flow.run().equals(run.start.run())) {
      throw new IllegalArgumentException(send.id() + " is sent by another run, " + run);
    }
    flows.computeIfAbsent(flow, key -> new FlowRecord(key, run)).add(send);
    result.add(Total.SENT);
  }

  private void onFailure(NodeRun run, HistoryEvent.Failed failed) {
    boolean deadline = find(failed.id()).map(sent -> sent.deadline).orElse(true);
    if (failed.reason().equals("EXPIRED") && !deadline) {
      result.add(ViolationKind.FALSELY_FAILED, failed.id(), "expired, but had no deadline");
    }
    Outcome outcome = failed.mayHaveBeenDelivered() ? Outcome.FAILED : Outcome.REFUSED;
    onOutcome(failed.id(), run.overdue ? Outcome.STUCK : outcome);
    result.add(Total.FAILED);
  }

  private void onOutcome(MessageId id, Outcome outcome) {
    SendRecord sent = find(id).orElse(null);
    if (sent == null) {
      if (outcome == Outcome.CONFIRMED) {
        result.add(ViolationKind.FALSELY_CONFIRMED, id, "was confirmed, but never sent");
      }
    } else if (sent.outcome == Outcome.OPEN) {
      sent.outcome = outcome;
    } else if (outcome == Outcome.CONFIRMED) {
      result.add(ViolationKind.FALSELY_CONFIRMED, id, "was confirmed after its send had ended");
    } else {
      result.add(ViolationKind.FALSELY_FAILED, id, "failed after its send had ended");
    }
  }

  NodeRun run(HistoryEvent.Start start) {
    return Objects.requireNonNull(
        runs.get(NodeRun.key(start.node(), start.run())), "a history grew while it was read");
  }

  boolean hasHistory(String node) {
    return nodes.contains(node);
  }

  Collection<FlowRecord> flows() {
    return flows.values();
  }

  @Nullable FlowRecord flow(MessageId id) {
    return flows.get(id.flow());
  }

  Optional<SendRecord> find(MessageId id) {
    return Optional.ofNullable(flow(id)).map(flow -> flow.find(id.number()));
  }
}
