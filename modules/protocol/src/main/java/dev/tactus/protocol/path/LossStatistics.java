package dev.tactus.protocol.path;

/** The loss in one kind of round, and how much it varies from round to round. */
final class LossStatistics {
  /** It remembers about so many packets, and at least a few rounds. */
  private static final double MEMORY = 1000;

  private static final double MIN_KEPT = 0.6;
  private static final double FADE = 0.9;

  private double packets;
  private double lost;
  private double squares;

  void add(int roundPackets, int roundLost) {
    double kept = Math.max(MIN_KEPT, 1 - roundPackets / MEMORY);
    packets = kept * packets + roundPackets;
    lost = kept * lost + roundLost;
    double error = roundLost - rate() * roundPackets;
    squares = kept * squares + error * error;
  }

  /** Weakens the evidence, as a round passes that adds none. */
  void fade() {
    packets *= FADE;
    lost *= FADE;
    squares *= FADE;
  }

  double packets() {
    return packets;
  }

  /** The losses but one, since a single loss may have any cause. */
  double lost() {
    return Math.max(0, lost - 1);
  }

  double rate() {
    return lost() / (packets + 1);
  }

  /**
   * The standard deviation of the losses among so many further packets. It allows for bursts, and
   * for the doubt in the rate itself.
   */
  double deviation(int further) {
    double clustering = Math.max(1, squares / (lost + 1));
    return Math.sqrt(clustering * rate() * further * (1 + further / (packets + 1)));
  }
}
