package dev.tactus.model.rounds;

/** Sends the message or a request until it is answered: by the clock, or on each heartbeat. */
public final class Asker implements Party {
  private final Datagram question;
  private final long period;
  private final boolean onHeartbeats;
  private boolean answered;

  /** Describes a process that has not asked yet. */
  public Asker(Datagram question, long period, boolean onHeartbeats) {
    this.question = question;
    this.period = period;
    this.onHeartbeats = onHeartbeats;
  }

  @Override
  public void start(Port port) {
    if (!onHeartbeats) {
      port.repeat(question, period);
    }
  }

  @Override
  public void receive(Datagram datagram, Port port) {
    if (datagram != Datagram.HEARTBEAT) {
      answered = true;
      port.finish();
    } else if (!answered) {
      port.send(question);
    }
  }
}
