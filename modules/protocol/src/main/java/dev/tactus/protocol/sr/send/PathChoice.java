package dev.tactus.protocol.sr.send;

import dev.tactus.protocol.api.ChannelPolicy;
import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.cost.PathCost;
import dev.tactus.protocol.cost.PlannedPath;
import dev.tactus.protocol.path.DelayDistribution;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** How one policy's batches use the paths, until the next review. */
final class PathChoice {
  final ScheduledPath first;

  /** Those that get a copy at once. */
  final List<ScheduledPath> copies;

  private final List<ScheduledPath> candidates;
  private final List<PathCost.Option> options;
  private final PathCost cost;
  private final PathCost.Choice choice;
  private final double messages;

  /** Chooses among some paths, of which one may have come first so far. */
  PathChoice(
      long nowNs,
      PolicyGroup group,
      List<ScheduledPath> candidates,
      @Nullable ScheduledPath present) {
    this.candidates = candidates;
    options = candidates.stream().map(path -> path.option(nowNs, group, true)).toList();
    // What has come during a silence waits for it too, and would leave together.
    long silenceNs = present == null ? 0 : present.forecast.silenceNs(nowNs);
    double rate = group.tuner.expectedRate();
    messages = Math.max(group.tuner.batch(), rate * Time.toMs(silenceNs));
    cost = new PathCost(group.policy.prices().perWaitMs(), messages, rate);
    int presentIndex = present == null ? -1 : candidates.indexOf(present);
    double ackDelayMs = group.plan().parameters().ackDelayMs();
    ChannelPolicy.Fixed fixed = group.policy.fixed();
    choice =
        fixed != null && fixed.everyPath()
            ? cost.all(options, ackDelayMs)
            : cost.choose(options, presentIndex, ackDelayMs);
    first = candidates.get(choice.paths().get(0));
    copies = choice.paths().stream().skip(1).map(candidates::get).toList();
  }

  boolean isOnly(ScheduledPath path) {
    return first.equals(path) && copies.isEmpty();
  }

  boolean uses(ScheduledPath path) {
    return first.equals(path) || copies.contains(path);
  }

  /** The longest that an ack may wait, since its absence sends the batch elsewhere. */
  long ackDelayNs() {
    return choice.fallback() < 0 ? Time.NEVER : Time.fromMs(choice.ackDelayMs());
  }

  /** Whether a batch costs less on another path than behind a backlog on the first. */
  boolean spillsTo(long nowNs, ScheduledPath path, long backlogBytes) {
    int index = candidates.indexOf(path);
    return copies.contains(path)
        || (index >= 0
            && path.isWorking()
            && cost.alone(options.get(index))
                < cost.alone(options.get(choice.paths().get(0)))
                    + cost.waiting(first.drainMs(nowNs, backlogBytes)));
  }

  /** How often a path is worth a ping, beside the best of the others. */
  long probePeriodNs(long nowNs, PolicyGroup group, ScheduledPath path) {
    double silenceMs = Time.toMs(path.forecast.silenceNs(nowNs));
    return IntStream.range(0, options.size())
        .filter(i -> !candidates.get(i).equals(path))
        .mapToObj(options::get)
        .min(Comparator.comparingDouble(cost::alone))
        .map(other -> cost.probePeriodMs(path.option(nowNs, group, false), other, silenceMs))
        .filter(Double::isFinite)
        .map(Time::fromMs)
        .orElse(Time.NEVER);
  }

  PlannedPath plannedPath() {
    double copyLoss = 1;
    for (ScheduledPath copy : copies) {
      copyLoss *= copy.sender.path.link().randomLossOut().rate();
    }
    // The plan knows of no outage, so the copies count only for what they save on other delays.
    PathCost.Option original = options.get(choice.paths().get(0));
    DelayDistribution earliest = original.delay();
    double copyCost = 0;
    for (int copy : choice.paths().subList(1, choice.paths().size())) {
      earliest = earliest.firstOf(options.get(copy).delay());
      copyCost += options.get(copy).sendCost();
    }
    double limitMs = original.probeTimeoutMs() / 2;
    copyCost -= cost.waiting(original.delay().meanUpTo(limitMs) - earliest.meanUpTo(limitMs));
    return new PlannedPath(first.sender.path.link(), first.prices, copyLoss, copyCost / messages);
  }

  /** Says it in one sentence. */
  String reason() {
    String names =
        Stream.concat(Stream.of(first), copies.stream())
            .map(path -> path.name)
            .collect(Collectors.joining(" and "));
    String fallback =
        choice.fallback() < 0
            ? ""
            : String.format(
                Locale.ROOT,
                ", and over %s after about %.0f ms without an ack",
                candidates.get(choice.fallback()).name,
                choice.leaveAfterMs());
    return "Messages go over " + names + (copies.isEmpty() ? "" : " at once") + fallback + ".";
  }
}
