package dev.tactus.model.detection;

import java.util.PriorityQueue;
import java.util.SplittableRandom;

/**
 * Plays a watch datagram by datagram, with independent loss, and bills it. It uses nothing of the
 * formula, and takes its schedule as plain numbers.
 */
final class WatchSimulator {
  private static final double NEVER = Double.POSITIVE_INFINITY;

  private final Schedule schedule;
  private final double oneWay;
  private final double loss;
  private final SplittableRandom random;
  private final PriorityQueue<Double> atPeer = new PriorityQueue<>();
  private final PriorityQueue<Double> atWatcher = new PriorityQueue<>();
  private double peerSent;
  private double heard;
  private int pinged;
  private boolean suspected;
  long datagrams;
  long falseSuspicions;
  double unnoticed;

  /** When the pings leave and the suspicion comes is counted from the last datagram heard. */
  record Schedule(double period, double firstPing, double spacing, int pings, double timeout) {}

  WatchSimulator(Schedule schedule, double oneWay, double loss, SplittableRandom random) {
    this.schedule = schedule;
    this.oneWay = oneWay;
    this.loss = loss;
    this.random = random;
  }

  /** Runs from a datagram that was heard until the peer has failed and is suspected. */
  void runOneLife(double life) {
    atPeer.clear();
    atWatcher.clear();
    peerSent = -oneWay;
    onHeard(0);
    for (double now = 0; now < life || !suspected; ) {
      double beat = peerSent + schedule.period();
      double ping = heard + schedule.firstPing() + pinged * schedule.spacing();
      ping = pinged < schedule.pings() && !suspected ? ping : NEVER;
      double verdict = suspected ? NEVER : heard + schedule.timeout();
      double answer = atPeer.isEmpty() ? NEVER : atPeer.peek();
      double arrival = atWatcher.isEmpty() ? NEVER : atWatcher.peek();
      now = Math.min(Math.min(beat, answer), Math.min(arrival, Math.min(ping, verdict)));
      if (now == arrival) {
        onHeard(atWatcher.remove());
      } else if (now == answer || now == beat) {
        atPeer.remove(now);
        peerSent = now;
        if (now < life) {
          send(now, atWatcher);
        }
      } else if (now == ping) {
        pinged++;
        send(now, atPeer);
      } else {
        suspected = true;
        falseSuspicions += now < life ? 1 : 0;
        unnoticed += Math.max(0, now - life - oneWay);
      }
    }
  }

  private void onHeard(double now) {
    heard = now;
    pinged = 0;
    suspected = false;
  }

  private void send(double now, PriorityQueue<Double> arrivals) {
    datagrams++;
    if (random.nextDouble() >= loss) {
      arrivals.add(now + oneWay);
    }
  }
}
