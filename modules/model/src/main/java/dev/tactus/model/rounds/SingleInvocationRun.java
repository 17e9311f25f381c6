package dev.tactus.model.rounds;

import java.util.PriorityQueue;

/** One run of a single invocation, played until nothing more can happen. */
public final class SingleInvocationRun {
  private final RoundLink link;
  private final Participant sender;
  private final Participant receiver;
  private final PriorityQueue<Event> events = new PriorityQueue<>();
  private double now;
  private long scheduled;
  private int inFlight;
  private double sends;
  private double deliveredAt = Double.POSITIVE_INFINITY;

  /** Prepares a run in which the two parties crash at these rounds, which may be infinite. */
  public SingleInvocationRun(
      RoundLink link,
      ProcessBehavior sender,
      double senderCrash,
      ProcessBehavior receiver,
      double receiverCrash) {
    this.link = link;
    this.sender = new Participant(sender, senderCrash);
    this.receiver = new Participant(receiver, receiverCrash);
  }

  /** Plays the run to its end. */
  public Outcome play() {
    sender.start();
    receiver.start();
    for (Event event = events.poll(); event != null; event = events.poll()) {
      now = event.time();
      event.action().run();
    }
    return new Outcome(Math.min(deliveredAt, Math.min(sender.crash, receiver.crash)), sends);
  }

  private void schedule(double time, boolean arrival, Runnable action) {
    events.add(new Event(time, arrival, scheduled++, action));
  }

  /**
   * What a run took.
   *
   * @param waiting the time of delivery or of the first crash
   * @param sends the datagrams sent, without heartbeats
   */
  public record Outcome(double waiting, double sends) {}

  /** At equal times arrivals come before timers, and otherwise the earlier scheduled is first. */
  private record Event(double time, boolean arrival, long order, Runnable action)
      implements Comparable<Event> {
    @Override
    public int compareTo(Event other) {
      if (time != other.time) {
        return Double.compare(time, other.time);
      }
      return arrival != other.arrival
          ? Boolean.compare(other.arrival, arrival)
          : Long.compare(order, other.order);
    }
  }

  private final class Participant implements ProcessBehavior.Context {
    private final ProcessBehavior behavior;
    private final double crash;
    private boolean finished;

    Participant(ProcessBehavior behavior, double crash) {
      this.behavior = behavior;
      this.crash = crash;
    }

    void start() {
      if (up()) {
        behavior.start(this);
      }
    }

    @Override
    public void send(DatagramKind datagram) {
      if (!up()) {
        return;
      }
      if (datagram != DatagramKind.HEARTBEAT) {
        sends++;
      }
      if (link.delivers()) {
        inFlight++;
        schedule(now + link.delay(), true, () -> peer().receive(datagram));
      }
    }

    @Override
    public void sendAfter(double rounds, DatagramKind datagram) {
      schedule(now + rounds, false, () -> send(datagram));
    }

    @Override
    public void repeat(DatagramKind datagram, long period) {
      boolean heartbeat = datagram == DatagramKind.HEARTBEAT;
      if (finished || !up() || (heartbeat && peer().finished)) {
        return;
      }
      if (link.lossRate() == 1 || (!peer().up() && inFlight == 0)) {
        // No answer can come, so count the repeats that are left: they may never end.
        sends += heartbeat ? 0 : Math.ceil((crash - now) / period);
        return;
      }
      if (peer().up()) {
        send(datagram);
      } else if (!heartbeat) {
        sends++;
      }
      schedule(now + period, false, () -> repeat(datagram, period));
    }

    @Override
    public void finish() {
      finished = true;
    }

    private void receive(DatagramKind datagram) {
      inFlight--;
      if (up()) {
        if (datagram == DatagramKind.MESSAGE) {
          deliveredAt = Math.min(deliveredAt, now);
        }
        behavior.receive(datagram, this);
      }
    }

    private boolean up() {
      return now < crash;
    }

    private Participant peer() {
      return this == sender ? receiver : sender;
    }
  }
}
