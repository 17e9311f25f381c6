package dev.tactus.internal.io;

import dev.tactus.protocol.Endpoint;
import java.net.InetSocketAddress;
import java.util.concurrent.Executor;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Connects the endpoint to the transport: feeds it the datagrams that are read, polls it, and sends
 * those that it produces. For the I/O thread.
 */
public final class EndpointDriver implements Transport.Reader, IoScheduler.Poller {
  private static final Logger LOG = LoggerFactory.getLogger(EndpointDriver.class);

  private final Endpoint endpoint;
  private final Transport transport;
  private final FaultInjector faultInjector;
  private final IoScheduler scheduler;
  private final LogRateLimiter logLimiter = new LogRateLimiter();

  public EndpointDriver(
      Endpoint endpoint, Transport transport, FaultInjector faultInjector, IoScheduler scheduler) {
    this.endpoint = endpoint;
    this.transport = transport;
    this.faultInjector = faultInjector;
    this.scheduler = scheduler;
  }

  /** Starts the duty cycle and the reading. Slow work runs on the given executor. */
  public void start(Executor background) {
    scheduler.start(this);
    transport.start(this, background);
  }

  @Override
  public void read(long nowNs, int link, InetSocketAddress from, byte[] datagram, int length) {
    scheduler.expectCycle();
    try {
      endpoint.receive(nowNs, link, from, datagram, length);
    } catch (RuntimeException e) {
      if (logLimiter.allows()) {
        LOG.error("Internal error on a datagram from {}", from, e);
      }
    }
  }

  @Override
  public void readComplete() {
    scheduler.runCycle();
  }

  @Override
  public void onLinkChanged(int link, boolean up) {
    scheduler.execute(() -> endpoint.setLinkUp(NanoClock.nowNs(), link, up));
  }

  @Override
  public long poll(long nowNs) {
    transport.advanceTo(nowNs);
    faultInjector.advanceTo(nowNs);
    long nextNs = endpoint.poll(nowNs, faultInjector);
    faultInjector.advanceTo(nowNs);
    return Math.min(nextNs, faultInjector.nextDueNs());
  }

  @Override
  public void flush() {
    transport.flush();
  }

  /** Fails the unconfirmed messages, and says goodbye to the peers. */
  public void closeEndpoint() {
    long nowNs = NanoClock.nowNs();
    faultInjector.advanceTo(nowNs);
    endpoint.close(nowNs, faultInjector);
    faultInjector.releaseAll();
  }
}
