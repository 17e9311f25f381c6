package dev.tactus.chaos.workload;

import dev.tactus.Node;
import dev.tactus.SendOptions;
import dev.tactus.chaos.history.HistoryEvent;
import dev.tactus.chaos.history.MessageId;
import dev.tactus.chaos.history.SendTerms;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.SplittableRandom;

/** Draws the messages of one run's load, and sends them. One thread uses it. */
final class LoadGenerator {
  private static final int KEYS = 4;

  private final ChaosWorkload.Settings settings;
  private final LoadProfile load;
  private final String run;
  private final SplittableRandom random;
  private final Map<MessageId.Flow, Long> numbers = new HashMap<>();

  LoadGenerator(ChaosWorkload.Settings settings, String run) {
    this.settings = settings;
    this.run = run;
    load = settings.load();
    random = new SplittableRandom(settings.seed() + settings.name().hashCode());
  }

  /** Draws the time until the next message. */
  long nextGapNs() {
    double perNs = load.perSecond() * load.to().size() / 1e9;
    return (long) Math.min(random.nextExponential() / perNs, 1e17);
  }

  /** Sends one message, and has it recorded with its outcome. */
  void sendNext(Node node, HistoryRecorder recorder) {
    SendTerms terms = drawTerms();
    String peer = load.to().get(random.nextInt(load.to().size()));
    String channel = drawChannel(terms);
    MessageId.Flow flow = new MessageId.Flow(settings.name(), run, peer, channel);
    MessageId id = new MessageId(flow, numbers.merge(flow, 1L, Long::sum));
    byte[] payload = WorkloadPayloads.make(id, load.sizes(), random);
    recorder.onSend(
        new HistoryEvent.Send(id, WorkloadPayloads.checksum(payload), payload.length, terms));
    if (terms.request()) {
      node.request(peer, channel, payload, options(terms))
          .whenComplete((reply, failure) -> recorder.onOutcome(id, reply, failure));
    } else {
      node.trySend(peer, channel, payload, options(terms))
          .whenComplete((ok, failure) -> recorder.onOutcome(id, null, failure));
    }
  }

  private SendTerms drawTerms() {
    double kind = random.nextDouble();
    boolean request = kind < load.mix().calls();
    boolean replacing = !request && kind < load.mix().calls() + load.mix().replacing();
    return new SendTerms(
        replacing || (load.ordered() && !request),
        load.deadlineMs() > 0 ? load.deadlineMs() : Double.POSITIVE_INFINITY,
        false,
        replacing ? "k" + random.nextInt(KEYS) : null,
        request);
  }

  private String drawChannel(SendTerms terms) {
    if (terms.request()) {
      return "calls";
    }
    return terms.key() != null ? "latest" : "c" + random.nextInt(load.channels());
  }

  private SendOptions options(SendTerms terms) {
    SendOptions options = SendOptions.DEFAULT;
    if (settings.dataDir() != null && !terms.request()) {
      options = options.untilStored();
    }
    if (terms.hasDeadline()) {
      options = options.withDeadline(Duration.ofNanos(Math.round(terms.deadlineMs() * 1e6)));
    }
    return terms.key() == null ? options : options.replacing(terms.key());
  }
}
