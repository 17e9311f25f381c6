package dev.tactus.sim.check;

import static dev.tactus.sim.check.Guarantee.ONCE_AND_IN_ORDER;
import static dev.tactus.sim.check.Guarantee.ONE_TRUE_OUTCOME;
import static dev.tactus.sim.check.Guarantee.ONLY_WHAT_WAS_SENT;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;

/**
 * Is told a history as it happens, and throws a {@link Breach} at the first event that breaks a
 * guarantee. The datagrams of guarantee 6 go to a {@link Silence} instead.
 */
public final class Checker {
  private final Map<String, Life> lives = new HashMap<>();
  private final List<Story> stories = new ArrayList<>();
  private final OfferRules offers = new OfferRules();

  public void started(long nowNs, String node, Bounds bounds) {
    lives.put(node, new Life(node, bounds, lives.get(node)));
    resumed(nowNs, node);
  }

  public void resumed(long nowNs, String node) {
    life(node).awakeSinceNs = nowNs;
  }

  public void crashed(String node) {
    life(node).alive = false;
  }

  public void closing(String node) {
    life(node).closing = true;
  }

  /** The node's close has returned, so each of its sends must have ended. */
  public void closed(String node) {
    Life life = life(node);
    life.alive = false;
    for (Story story : stories) {
      ONE_TRUE_OUTCOME.require(story.ended || story.sender != life, story, "outlived the close");
    }
  }

  /** The node's user listed a peer, or removed it. */
  public void listed(String node, String peer, boolean listed) {
    life(node).peer(peer).listed = listed;
  }

  /** The node forgot a peer, which will take that for a restart. */
  public void forgot(String node, String peer) {
    Life.Acquaintance forgotten = life(node).peer(peer);
    forgotten.timesForgotten++;
    forgotten.lastOffered.clear();
  }

  public void sent(Sent sent) {
    if (sent.number() != stories.size()) {
      throw new IllegalArgumentException(sent + " should have the number " + stories.size());
    }
    Story story = new Story(sent, life(sent.lane().sender()));
    stories.add(story);
    submit(story);
  }

  /** A new process of the sender took the message up from its store. */
  public void resent(int number) {
    Story story = stories.get(number);
    story.sender = life(story.sent.lane().sender());
    story.resentFromStore = true;
    submit(story);
  }

  /** The node's application was offered what claims to be the message with this number. */
  public void offered(String node, int number, Label label, byte[] payload, boolean marked) {
    ONLY_WHAT_WAS_SENT.require(number >= 0 && number < stories.size(), label, "was never sent");
    offers.offered(stories.get(number), life(node), label, payload, marked);
  }

  /** A handler began on the message. */
  public void taken(int number) {
    Story story = stories.get(number);
    story.taken = true;
    OutcomeRules.requireNoFalseDenial(story);
  }

  public void finished(long nowNs, int number, Verdict verdict) {
    Story story = stories.get(number);
    story.accepted |= verdict == Verdict.ACCEPTED;
    story.rejected |= verdict == Verdict.REJECTED;
    ONCE_AND_IN_ORDER.require(
        verdict != Verdict.DROPPED || nowNs >= story.sent.deadlineNs(),
        story,
        "was dropped before its deadline");
    offers.finished(story, life(story.sent.lane().receiver()));
  }

  public void succeeded(long nowNs, int number) {
    OutcomeRules.succeeded(nowNs, stories.get(number));
  }

  public void failed(long nowNs, int number, Cause cause, boolean mayHaveBeenDelivered) {
    Story story = stories.get(number);
    Life receiver = lives.get(story.sent.lane().receiver());
    OutcomeRules.failed(nowNs, story, cause, mayHaveBeenDelivered, receiver);
  }

  /** Demands that each of these messages has its outcome, unless its sender's process died. */
  public void requireEnded(Predicate<Sent> which) {
    for (Story story : stories) {
      if (!story.ended && story.sender.alive && which.test(story.sent)) {
        throw story.offeredTo == null
            ? new Breach(ONCE_AND_IN_ORDER, story + " never came")
            : new Breach(ONE_TRUE_OUTCOME, story + " came, but its send never ended");
      }
    }
  }

  private static void submit(Story story) {
    Sent.Lane lane = story.sent.lane();
    Life.Acquaintance peer = story.sender.peer(lane.receiver());
    peer.channelsSentOn.add(lane.channel());
    story.peerWasListed = peer.listed;
  }

  private Life life(String node) {
    return Objects.requireNonNull(lives.get(node), node);
  }
}
