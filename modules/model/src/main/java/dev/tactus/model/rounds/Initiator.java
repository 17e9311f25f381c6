package dev.tactus.model.rounds;

/**
 * Retransmits the message or a request until it gets a response: on a timer, or on each heartbeat.
 * With the message and heartbeats, it is the sender of Figure 1.
 */
public final class Initiator implements ProcessBehavior {
  private final DatagramKind request;
  private final long period;
  private final boolean onHeartbeats;
  private boolean answered;

  /** Describes a process that has not sent yet. */
  public Initiator(DatagramKind request, long period, boolean onHeartbeats) {
    this.request = request;
    this.period = period;
    this.onHeartbeats = onHeartbeats;
  }

  @Override
  public void start(Context context) {
    if (!onHeartbeats) {
      context.repeat(request, period);
    }
  }

  @Override
  public void receive(DatagramKind datagram, Context context) {
    if (datagram != DatagramKind.HEARTBEAT) {
      answered = true;
      context.finish();
    } else if (!answered) {
      context.send(request);
    }
  }
}
