package dev.tactus.model.rounds;

/**
 * Responds to each datagram that it receives. With acks and heartbeats, it is the receiver of
 * Figure 1.
 *
 * @param response an ack, or the message
 * @param period the rounds between its heartbeats
 * @param sendsHeartbeats whether it has a heartbeat layer
 */
public record Responder(DatagramKind response, long period, boolean sendsHeartbeats)
    implements ProcessBehavior {
  @Override
  public void start(Context context) {
    if (sendsHeartbeats) {
      context.repeat(DatagramKind.HEARTBEAT, period);
    }
  }

  @Override
  public void receive(DatagramKind datagram, Context context) {
    context.send(response);
  }
}
