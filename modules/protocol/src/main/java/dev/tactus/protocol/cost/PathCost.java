package dev.tactus.protocol.cost;

import dev.tactus.protocol.path.DelayDistribution;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The expected cost of one batch over several paths, in the unit of the prices; times are in
 * milliseconds. The batch leaves over one path or several at once. If no ack comes, it waits for as
 * long as that costs less than leaving for another path. Paths are taken to fail independently.
 */
public final class PathCost {
  /** Another path comes first only if it saves this share of the cost. */
  private static final double HYSTERESIS = 0.02;

  /** What is known of a path that answers is taken to hold for about this long. */
  private static final double KNOWLEDGE_MS = 10_000;

  /** However long a path has been silent, it may return within this time. */
  private static final double MAX_SILENCE_MS = 60_000;

  private final double perWaitMs;
  private final double messages;
  private final double rate;

  /**
   * One path.
   *
   * @param sendCost of the batch and its share of the acks
   * @param ackCost of one ack
   * @param probeTimeoutMs when an immediate ack is overdue
   * @param copyPrice what it costs beyond that to send what may not be needed; infinite if there is
   *     no room
   */
  public record Option(
      DelayDistribution delay,
      double sendCost,
      double ackCost,
      double probeTimeoutMs,
      double copyPrice) {
    /** The chance that its ack is not there so long after it is overdue. */
    double chanceOfSilence(double forMs) {
      return delay.chanceOver((probeTimeoutMs + forMs) / 2);
    }
  }

  /**
   * How a batch is sent.
   *
   * @param paths the indices of those that it leaves over at once; the first has the original
   * @param fallback the index of the path that it leaves for without an ack, or -1
   * @param leaveAfterMs how long after it was sent
   * @param ackDelayMs how long its ack may wait
   */
  public record Choice(
      List<Integer> paths, int fallback, double leaveAfterMs, double ackDelayMs, double cost) {}

  /**
   * Prices batches of so many messages.
   *
   * @param rate messages per millisecond, above 0
   */
  public PathCost(double perWaitMs, double messages, double rate) {
    this.perWaitMs = perWaitMs;
    this.messages = messages;
    this.rate = rate;
  }

  /**
   * Returns the choice that costs least.
   *
   * @param present the index of the path that has come first so far, or -1
   * @param ackDelayMs the longest that the plan lets an ack wait
   */
  public Choice choose(List<Option> options, int present, double ackDelayMs) {
    Choice best = evaluate(options, List.of(Math.max(0, present)), ackDelayMs);
    double toBeat = present < 0 ? best.cost() : (1 - HYSTERESIS) * best.cost();
    for (int i = 0; i < options.size(); i++) {
      Choice single = evaluate(options, List.of(i), ackDelayMs);
      if (single.cost() < toBeat) {
        best = single;
        toBeat = single.cost();
      }
    }
    for (Choice fewer = null; !best.equals(fewer); ) {
      fewer = best;
      for (int i = 0; i < options.size(); i++) {
        if (!fewer.paths().contains(i)) {
          List<Integer> paths = new ArrayList<>(fewer.paths());
          paths.add(i);
          Choice more = evaluate(options, paths, ackDelayMs);
          best = more.cost() < best.cost() ? more : best;
        }
      }
    }
    return withFirst(options, best, present, ackDelayMs);
  }

  /** Returns the choice of all paths at once, as a yardstick. */
  public Choice all(List<Option> options, double ackDelayMs) {
    List<Integer> paths =
        IntStream.range(0, options.size())
            .boxed()
            .sorted(Comparator.comparing(i -> Double.isFinite(options.get(i).copyPrice())))
            .toList();
    return evaluate(options, paths, ackDelayMs);
  }

  /** The cost of a batch over one path, and no other. */
  public double alone(Option option) {
    return option.sendCost() + waiting(option.delay().mean());
  }

  /** What it costs that a batch waits so long. */
  public double waiting(double waitMs) {
    return perWaitMs * messages * waitMs;
  }

  /**
   * The period of pings on a path that carries nothing. It is worth what it would save beside the
   * best other path: as the cheaper, and as the one that delivers when the other does not. That is
   * forgone for half a period whenever it changes, and a period p costs a ping and an ack for each
   * p of the time between changes.
   *
   * @param working the path, if its acks came as they should
   * @param silenceMs for how long they have not, or 0
   */
  public double probePeriodMs(Option working, Option other, double silenceMs) {
    double soonerMs = other.delay().mean() - other.delay().firstOf(working.delay()).mean();
    double saving = waiting(soonerMs) + Math.max(0, other.sendCost() - working.sendCost());
    double betweenChangesMs = silenceMs > 0 ? Math.min(silenceMs, MAX_SILENCE_MS) : KNOWLEDGE_MS;
    if (saving <= 0) {
      return Double.POSITIVE_INFINITY;
    }
    double periodMs =
        Math.sqrt(2 * (2 * working.ackCost()) * betweenChangesMs / (saving * rate / messages));
    // However cheap pings are, only a batch makes use of what they tell.
    return Math.max(periodMs, Math.min(KNOWLEDGE_MS, messages / rate));
  }

  /** Among paths that are taken at once, the order costs nothing, so it stays. */
  private Choice withFirst(List<Option> options, Choice choice, int present, double ackDelayMs) {
    int at = choice.paths().indexOf(present);
    if (at <= 0 || options.get(choice.paths().get(0)).copyPrice() > 0) {
      return choice;
    }
    List<Integer> paths = new ArrayList<>(choice.paths());
    Collections.swap(paths, 0, at);
    return evaluate(options, paths, ackDelayMs);
  }

  private Choice evaluate(List<Option> options, List<Integer> paths, double ackDelayMs) {
    Option first = options.get(paths.get(0));
    DelayDistribution delay = first.delay();
    double sendCost = first.sendCost();
    for (int copy : paths.subList(1, paths.size())) {
      delay = delay.firstOf(options.get(copy).delay());
      sendCost += options.get(copy).sendCost() + options.get(copy).copyPrice();
    }
    Choice best = new Choice(paths, -1, 0, ackDelayMs, sendCost + waiting(delay.mean()));
    double soonerAckMs = Math.min(ackDelayMs, ackDelayMs(options, paths));
    for (int i = 0; perWaitMs > 0 && i < options.size(); i++) {
      if (!paths.contains(i)) {
        Option fallback = options.get(i);
        double patienceMs = patienceMs(fallback);
        double leaveMs = first.probeTimeoutMs() + soonerAckMs / 2 + patienceMs;
        double cost =
            sendCost
                + waiting(delay.meanUpTo(leaveMs + fallback.delay().mean()))
                + chanceOfSilence(options, paths, patienceMs) * fallback.sendCost();
        best = cost < best.cost() ? new Choice(paths, i, leaveMs, soonerAckMs, cost) : best;
      }
    }
    return best;
  }

  /**
   * How long an overdue ack is waited for. The silence is as likely as not to last as long again,
   * and holds up this batch and the messages that have come meanwhile.
   */
  private double patienceMs(Option fallback) {
    double worthMs = fallback.sendCost() / perWaitMs;
    return Math.min(worthMs / messages, Math.sqrt(worthMs / rate));
  }

  /** An ack that waits for a saves acks, and notices a silence a/2 later. */
  private double ackDelayMs(List<Option> options, List<Integer> paths) {
    double perMs = perWaitMs * rate * chanceOfSilence(options, paths, 0);
    return perMs > 0
        ? Math.sqrt(2 * options.get(paths.get(0)).ackCost() / perMs)
        : Double.POSITIVE_INFINITY;
  }

  private static double chanceOfSilence(List<Option> options, List<Integer> paths, double forMs) {
    double chance = 1;
    for (int path : paths) {
      chance *= options.get(path).chanceOfSilence(forMs);
    }
    return chance;
  }
}
