package dev.tactus.chaos.check;

import dev.tactus.chaos.check.Sent.Outcome;
import dev.tactus.chaos.check.Verdict.Total;
import dev.tactus.chaos.history.Event;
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

/** The first pass: every run, what it sent, and how each send ended. */
final class Sends implements HistoryReader.Visitor {
  private final Verdict verdict;
  private final Map<String, Run> runs = new HashMap<>();
  private final Set<String> nodes = new HashSet<>();
  private final Map<MessageId.Flow, SentFlow> flows = new LinkedHashMap<>();

  Sends(Verdict verdict) {
    this.verdict = verdict;
  }

  @Override
  public void visit(Event.Start start, double timeMs, Event event) {
    if (event instanceof Event.Start) {
      begin(start);
    } else if (event instanceof Event.Send send) {
      send(run(start), send);
    } else if (event instanceof Event.Stored stored) {
      find(stored.id()).ifPresent(sent -> sent.stored = true);
      verdict.add(Total.STORED);
    } else if (event instanceof Event.Confirmed confirmed) {
      end(confirmed.id(), Outcome.CONFIRMED);
      verdict.add(Total.CONFIRMED);
    } else if (event instanceof Event.Failed failed) {
      fail(run(start), failed);
    } else if (event instanceof Event.Overdue) {
      run(start).overdue = true;
    } else if (event instanceof Event.Stop) {
      run(start).stopped = true;
    }
  }

  private void begin(Event.Start start) {
    Run run = new Run(start, runs.size());
    if (runs.put(run.toString(), run) != null) {
      throw new IllegalArgumentException("run " + run + " is given twice");
    }
    nodes.add(start.node());
    verdict.add(Total.RUNS);
  }

  private void send(Run run, Event.Send send) {
    MessageId.Flow flow = send.id().flow();
    if (!flow.sender().equals(run.start.node()) || !flow.run().equals(run.start.run())) {
      throw new IllegalArgumentException(send.id() + " is sent by another run, " + run);
    }
    flows.computeIfAbsent(flow, key -> new SentFlow(key, run)).add(send);
    verdict.add(Total.SENT);
  }

  private void fail(Run run, Event.Failed failed) {
    boolean deadline = find(failed.id()).map(sent -> sent.deadline).orElse(true);
    if (failed.reason().equals("EXPIRED") && !deadline) {
      verdict.add(Breach.FALSELY_FAILED, failed.id(), "expired, but had no deadline");
    }
    Outcome outcome = failed.mayHaveBeenDelivered() ? Outcome.FAILED : Outcome.REFUSED;
    end(failed.id(), run.overdue ? Outcome.STUCK : outcome);
    verdict.add(Total.FAILED);
  }

  private void end(MessageId id, Outcome outcome) {
    Sent sent = find(id).orElse(null);
    if (sent == null) {
      if (outcome == Outcome.CONFIRMED) {
        verdict.add(Breach.FALSELY_CONFIRMED, id, "was confirmed, but never sent");
      }
    } else if (sent.outcome == Outcome.OPEN) {
      sent.outcome = outcome;
    } else if (outcome == Outcome.CONFIRMED) {
      verdict.add(Breach.FALSELY_CONFIRMED, id, "was confirmed after its send had ended");
    } else {
      verdict.add(Breach.FALSELY_FAILED, id, "failed after its send had ended");
    }
  }

  Run run(Event.Start start) {
    return Objects.requireNonNull(
        runs.get(Run.key(start.node(), start.run())), "a history grew while it was read");
  }

  boolean hasHistory(String node) {
    return nodes.contains(node);
  }

  Collection<SentFlow> flows() {
    return flows.values();
  }

  @Nullable SentFlow flow(MessageId id) {
    return flows.get(id.flow());
  }

  Optional<Sent> find(MessageId id) {
    return Optional.ofNullable(flow(id)).map(flow -> flow.find(id.number()));
  }
}
