package dev.tactus.internal.io;

import dev.tactus.protocol.Endpoint;
import java.net.InetSocketAddress;
import java.util.concurrent.Executor;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Connects an endpoint to its sockets: feeds it what is read, polls it, and sends what it gives.
 */
public final class EndpointDriver implements UdpTransport.Reader, IoScheduler.Poller {
  private static final Logger LOG = LoggerFactory.getLogger(EndpointDriver.class);

  private final Endpoint endpoint;
  private final UdpTransport sockets;
  private final FaultInjector outlet;
  private final IoScheduler turns;
  private final LogRateLimiter complaints = new LogRateLimiter();

  public EndpointDriver(
      Endpoint endpoint, UdpTransport sockets, FaultInjector outlet, IoScheduler turns) {
    this.endpoint = endpoint;
    this.sockets = sockets;
    this.outlet = outlet;
    this.turns = turns;
  }

  /** Starts the turns and the reading. What takes long runs in the background. */
  public void start(Executor background) {
    turns.start(this);
    sockets.start(this, background);
  }

  @Override
  public void read(long nowNs, InetSocketAddress from, byte[] datagram, int length) {
    turns.expectTurn();
    try {
      endpoint.receive(nowNs, from, datagram, length);
    } catch (RuntimeException e) {
      if (complaints.allows()) {
        LOG.error("Internal error on a datagram from {}", from, e);
      }
    }
  }

  @Override
  public void readComplete() {
    turns.take();
  }

  @Override
  public long poll(long nowNs) {
    sockets.advanceTo(nowNs);
    outlet.advanceTo(nowNs);
    long nextNs = endpoint.poll(nowNs, outlet);
    outlet.advanceTo(nowNs);
    return Math.min(nextNs, outlet.nextDueNs());
  }

  @Override
  public void flush() {
    sockets.flush();
  }

  /** Fails what is left, and says goodbye. */
  public void closeEndpoint() {
    long nowNs = NanoClock.nowNs();
    outlet.advanceTo(nowNs);
    endpoint.close(nowNs, outlet);
    outlet.releaseAll();
  }

  public void closeSocket() {
    sockets.close();
  }

  /** Runs the action once the port can be bound again: NIO frees it only in its next select. */
  public void whenSocketIsFree(Runnable action) {
    sockets.whenFree(action);
  }
}
