package dev.tactus.protocol.sr.send;

import dev.tactus.model.Prices;
import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.cost.PathCost;
import dev.tactus.protocol.path.PacketBuilder;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;

/**
 * Decides which of a session's paths carry each policy's messages, by {@link PathCost}. The choice
 * is made anew as the forecasts change. When it turns away from a path whose ack is overdue, what
 * is in flight there is retransmitted, and so takes the paths that are chosen now.
 */
public final class PathScheduler {
  private static final long REVIEW_NS = 20 * Time.MILLISECOND;

  /** A silence that holds messages up is reviewed each time it has grown by this share. */
  private static final int SILENCE_STEPS = 8;

  private static final long MIN_SILENCE_STEP_NS = 2 * Time.MILLISECOND;

  private final SessionSender sender;
  private final SendScheduler scheduler;

  /** A path that is silent for this long is given up, as a peer would be, whatever others cost. */
  private final long detectWithinNs;

  private final List<ScheduledPath> paths = new ArrayList<>(2);
  private ScheduledPath primary;

  /** The path whose budget lets the most pass. The others wait for theirs without a grant. */
  private ScheduledPath leastBound;

  /** Which paths were working at the last review, and which usable: two bits for each. */
  private long reviewedStates = -1;

  private long polledNs;
  private long reviewedNs = Time.LONG_AGO;
  private long dueNs = Time.NEVER;

  PathScheduler(
      SessionSender sender, SendScheduler scheduler, ScheduledPath first, long detectWithinNs) {
    this.detectWithinNs = detectWithinNs;
    this.sender = sender;
    this.scheduler = scheduler;
    paths.add(first);
    primary = first;
    leastBound = first;
  }

  public void add(ScheduledPath path) {
    paths.forEach(path::compareWith);
    paths.add(path);
  }

  /**
   * The first path of the most urgent policy, while it answers. Heartbeats and control frames take
   * it.
   */
  public ScheduledPath primary() {
    return primary;
  }

  /** Whether some policy's new messages take this path. */
  public boolean isChosen(ScheduledPath path) {
    return path.equals(primary)
        || scheduler.groups().stream()
            .anyMatch(group -> !group.isUnused() && choiceFor(group).uses(path));
  }

  public void onTime(long nowNs) {
    polledNs = nowNs;
    long states = 0;
    for (ScheduledPath path : paths) {
      states = states << 2 | (path.usable ? 2 : 0) | (path.isWorking() ? 1 : 0);
    }
    if (states != reviewedStates || nowNs >= Math.min(dueNs, reviewedNs + REVIEW_NS)) {
      reviewedStates = states;
      review(nowNs);
    }
  }

  public long deadlineNs() {
    return dueNs;
  }

  public String reason() {
    return choiceFor(scheduler.shownGroup()).reason();
  }

  PathChoice choiceFor(PolicyGroup group) {
    PathChoice choice = group.pathChoice;
    return choice != null ? choice : choose(group);
  }

  /** Whether a stream's next packet may leave over this path. */
  boolean carries(PathSender path, SendStream stream) {
    PathChoice choice = choiceFor(stream.group());
    if (choice.first.sender.equals(path)) {
      return true;
    }
    long backlogBytes = stream.backlogBytes() * sender.queue.size();
    for (ScheduledPath other : paths) {
      if (other.sender.equals(path)) {
        return !choice.first.sender.path.canSendData(polledNs)
            && choice.spillsTo(polledNs, other, backlogBytes);
      }
    }
    return false;
  }

  /** Has what a packet holds copied to the other paths that were chosen for it. */
  void onWritten(long nowNs, PathSender path, PacketBuilder packet, List<SentRange> ranges) {
    for (SentRange range : ranges) {
      PathChoice choice = choiceFor(range.stream().group());
      for (int i = 0; choice.first.sender.equals(path) && i < choice.copies.size(); i++) {
        choice.copies.get(i).sender.addCopy(nowNs, List.of(range), packet.ackDelay());
      }
    }
  }

  private void review(long nowNs) {
    reviewedNs = nowNs;
    dueNs = Time.NEVER;
    paths.forEach(ScheduledPath::sampleBottlenecks);
    PolicyGroup urgent = scheduler.mostUrgentGroup();
    followLeastBudget(urgent.policy.prices());
    List<PolicyGroup> groups = scheduler.groups();
    groups.forEach(this::choose);
    primary = choiceFor(urgent).first;
    if (!primary.isWorking()) {
      leaveSilentPrimary(nowNs, urgent);
    }
    scheduler.setPrimary(primary.sender.path);
    sender.context.setLink(primary.sender.path.link());
    boolean anyWorks = paths.stream().anyMatch(ScheduledPath::isWorking);
    for (ScheduledPath path : paths) {
      path.probePeriodNs = Time.NEVER;
      // Control frames count as one more policy, which takes the primary path.
      boolean used = path.equals(primary);
      int leavers = used ? 0 : 1;
      for (PolicyGroup group : groups) {
        PathChoice choice = choiceFor(group);
        path.probePeriodNs = Math.min(path.probePeriodNs, choice.probePeriodNs(nowNs, group, path));
        leavers += choice.isOnly(path) ? 0 : 1;
        used |= choice.uses(path);
      }
      path.reinject(leavers, anyWorks && !used);
      if (anyWorks && used && !path.isWorking()) {
        long stepNs = path.forecast.silenceNs(nowNs) / SILENCE_STEPS;
        dueNs = Math.min(dueNs, nowNs + Math.max(MIN_SILENCE_STEP_NS, stepNs));
      }
    }
  }

  /** Messages may wait for a silent path, but the peer must go on hearing us. */
  private void leaveSilentPrimary(long nowNs, PolicyGroup urgent) {
    long timeoutNs = primary.sender.path.link().rtt().probeTimeoutNs();
    if (primary.forecast.silenceNs(nowNs) >= timeoutNs) {
      primary =
          paths.stream()
              .filter(ScheduledPath::isWorking)
              .min(Comparator.comparingDouble(path -> path.option(nowNs, urgent, true).ackCost()))
              .orElse(primary);
    }
  }

  private PathChoice choose(PolicyGroup group) {
    List<ScheduledPath> candidates = new ArrayList<>(paths.size());
    for (ScheduledPath path : paths) {
      boolean open =
          path.usable
              && path.forecast.silenceNs(polledNs) < detectWithinNs
              && !path.sender.path.blackHole().isPresent()
              && polledNs >= path.budget.startDueNs(group.policy.prices(), 0);
      if (open || path.equals(leastBound)) {
        candidates.add(path);
      }
    }
    ScheduledPath present = group.pathChoice == null ? primary : group.pathChoice.first;
    if (candidates.contains(present)) {
      Prices prices = group.policy.prices();
      candidates.removeIf(
          path -> path.isRedundantBeside(present) && !path.isCheaperThan(present, prices));
    }
    PathChoice choice = new PathChoice(polledNs, group, candidates, present);
    group.pathChoice = choice;
    return choice;
  }

  /**
   * A channel waits for a link's budget only if it would on each path that works. While no path is
   * usable, the primary one stays.
   */
  private void followLeastBudget(Prices prices) {
    leastBound =
        Collections.min(
            paths,
            Comparator.<ScheduledPath, Boolean>comparing(path -> !path.usable)
                .thenComparing(path -> !path.usable && !path.equals(primary))
                .thenComparing(path -> path.sender.path.blackHole().isPresent())
                .thenComparing(path -> !path.isWorking())
                .thenComparing(path -> path.budget.exists())
                .thenComparingLong(path -> Math.max(polledNs, path.budget.startDueNs(prices, 0)))
                .thenComparing(path -> !path.equals(primary)));
    if (sender.context.budget().followLink(leastBound.budget)) {
      sender.budgetGate.release();
    }
  }
}
