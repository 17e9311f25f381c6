package dev.tactus.model.rounds;

/**
 * Answers all that it receives.
 *
 * @param answer an ack, or the message
 * @param period the rounds between its heartbeats
 * @param beats whether it has a heartbeat layer
 */
public record Answerer(Datagram answer, long period, boolean beats) implements Party {
  @Override
  public void start(Port port) {
    if (beats) {
      port.repeat(Datagram.HEARTBEAT, period);
    }
  }

  @Override
  public void receive(Datagram datagram, Port port) {
    port.send(answer);
  }
}
