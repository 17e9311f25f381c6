package dev.tactus.protocol.sr.send;

import dev.tactus.protocol.api.Purpose;
import dev.tactus.protocol.path.PacketBuilder;
import dev.tactus.protocol.path.Path;
import dev.tactus.protocol.wire.AckDelay;
import java.util.List;

/** Chooses how long the peer may delay its ack of each packet of messages. */
final class AckPolicy {
  private final SendScheduler scheduler;
  private final GiveUpPolicy giveUp;
  private boolean lastAckDelayed;
  private boolean immediateAckDue;

  AckPolicy(SendScheduler scheduler, GiveUpPolicy giveUp) {
    this.scheduler = scheduler;
    this.giveUp = giveUp;
  }

  /** Asks for the soonest ack that the strategy of any of these ranges wants. */
  void requestAck(long nowNs, Path path, PacketBuilder packet, List<SentRange> ranges) {
    boolean first = packet.purpose() == Purpose.FIRST_SEND;
    boolean userWaiting = scheduler.isUserWaiting();
    long slackNs = (giveUp.nextExpiryNs() - nowNs) / 4;
    int whileStreaming = AckDelay.within(Math.min(slackNs, path.ackSpacingNs(nowNs)));
    for (SentRange range : ranges) {
      PolicyGroup group = range.stream().group();
      int planned = AckDelay.within(Math.min(slackNs, group.ackDelayNs()));
      if (group.strategy.retransmitsOnLoss()) {
        int wanted = first && !userWaiting ? planned : AckDelay.AFTER_HANDLER;
        // While more of a stream follows, a few acks in each round trip are enough.
        packet.requireAck(range.stream().isReady() ? Math.max(wanted, whileStreaming) : wanted);
      } else {
        packet.requestAck(userWaiting ? AckDelay.AFTER_HANDLER : planned);
      }
    }
    lastAckDelayed = packet.ackDelay() > AckDelay.AFTER_HANDLER;
  }

  /** The user now waits, so if the peer is delaying its ack, another packet must ask for it. */
  void requestImmediateAck() {
    immediateAckDue |= lastAckDelayed;
  }

  boolean isImmediateAckDue() {
    return immediateAckDue;
  }

  void writeImmediateAck(PacketBuilder packet) {
    if (immediateAckDue) {
      immediateAckDue = false;
      lastAckDelayed = false;
      packet.requireAck(AckDelay.AFTER_HANDLER);
    }
  }
}
