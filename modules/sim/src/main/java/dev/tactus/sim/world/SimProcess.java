package dev.tactus.sim.world;

import dev.tactus.protocol.Endpoint;
import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.api.Transmitter;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;

/** One process of a host: it drives an endpoint as a node's event loop does, and can be frozen. */
final class SimProcess implements Transmitter {
  /** What a socket holds for a frozen process. */
  private static final int SOCKET_DATAGRAMS = 200;

  /** So many polls in a row that ask for another at once, and send nothing, are a busy loop. */
  private static final int IDLE_POLLS = 1000;

  /** No window or fleet needs so many datagrams at one instant. */
  private static final int MAX_BURST = 200_000;

  private static final long LATEST_CLOCK_START_NS = 1L << 52;

  final World world;
  final Host host;
  final SplittableRandom random;
  final SimApplication application;
  final Endpoint endpoint;
  private final long clockOffsetNs;
  private final List<Runnable> deferredWork = new ArrayList<>();
  private final List<Runnable> socket = new ArrayList<>();

  private boolean alive = true;
  private boolean paused;
  private boolean pollPending;
  private long dueNs = Time.NEVER;
  private long timerNs = Time.NEVER;
  private int idlePolls;
  private int burst;
  private long burstNs;

  SimProcess(World world, Host host) {
    this.world = world;
    this.host = host;
    this.random = world.random();
    long clockStartNs = random.nextBoolean() ? 0 : random.nextLong(LATEST_CLOCK_START_NS);
    this.clockOffsetNs = clockStartNs - world.nowNs();
    this.application = new SimApplication(this);
    this.endpoint = world.endpoints.create(host.settings(), application, random.split());
  }

  /** Reads this process's clock, which agrees with no other. */
  long clockNs() {
    return world.nowNs() + clockOffsetNs;
  }

  /** Returns the endpoint for a call, after which it is polled. */
  Endpoint call() {
    if (!pollPending) {
      pollPending = true;
      after(0, this::poll);
    }
    return endpoint;
  }

  /** Does something later, or when the process resumes; never once it is dead. */
  void after(long delayNs, Runnable action) {
    world.after(delayNs, () -> run(action));
  }

  void run(Runnable action) {
    if (paused) {
      deferredWork.add(action);
    } else if (alive) {
      action.run();
    }
  }

  void receive(int link, SimDatagram datagram) {
    if (!paused) {
      datagram.onReceived(host);
      byte[] bytes = datagram.bytes().clone();
      // What the datagram starts in the application, it starts before the poll.
      endpoint.receive(clockNs(), link, datagram.source(), bytes, bytes.length);
      call();
    } else if (socket.size() < SOCKET_DATAGRAMS) {
      socket.add(() -> receive(link, datagram));
    }
  }

  boolean isPaused() {
    return paused;
  }

  void pause() {
    paused = true;
  }

  /** Resumes. A real loop may run its timers before it reads the socket, or after. */
  void resume() {
    paused = false;
    if (random.nextBoolean()) {
      poll();
    }
    List<Runnable> unread = List.copyOf(socket);
    socket.clear();
    unread.forEach(Runnable::run);
    List<Runnable> work = List.copyOf(deferredWork);
    deferredWork.clear();
    work.forEach(this::run);
  }

  void kill() {
    alive = false;
    paused = false;
  }

  @Override
  public void transmit(InetSocketAddress to, byte[] datagram, int length) {
    send(0, to, datagram, length);
  }

  @Override
  public Transmitter via(int link) {
    return link == 0 ? this : (to, datagram, length) -> send(link, to, datagram, length);
  }

  private void send(int link, InetSocketAddress to, byte[] datagram, int length) {
    idlePolls = 0;
    burst = world.nowNs() == burstNs ? burst + 1 : 1;
    burstNs = world.nowNs();
    if (burst > MAX_BURST) {
      throw new IllegalStateException(host + " sends without end, and lets no time pass");
    }
    world.network().send(host, link, to, Arrays.copyOf(datagram, length));
  }

  private void poll() {
    pollPending = false;
    host.polls++;
    long nextNs = endpoint.poll(clockNs(), this);
    dueNs = nextNs == Time.NEVER ? nextNs : nextNs - clockOffsetNs;
    if (dueNs > world.nowNs()) {
      idlePolls = 0;
      arm();
    } else if (++idlePolls < IDLE_POLLS) {
      call();
    } else {
      throw new IllegalStateException(host + " asks to be polled for ever, and does nothing");
    }
    host.polled();
  }

  /** Keeps one timer at or before the deadline; one that fires early is set again. */
  private void arm() {
    if (dueNs < timerNs) {
      timerNs = dueNs;
      after(timerNs - world.nowNs(), this::onTimer);
    }
  }

  private void onTimer() {
    if (timerNs <= world.nowNs()) {
      timerNs = Time.NEVER;
      if (dueNs <= world.nowNs()) {
        call();
      } else {
        arm();
      }
    }
  }
}
