package dev.tactus.model.rounds;

/** One process's half of a protocol. */
public interface Party {
  /** Acts at time 0. */
  void start(Port port);

  /** Handles a datagram that has just arrived. */
  void receive(Datagram datagram, Port port);

  /** What a process can do. */
  interface Port {
    /** Sends a datagram now. */
    void send(Datagram datagram);

    /** Sends a datagram after so many rounds, if the process is still up. */
    void sendAfter(double rounds, Datagram datagram);

    /** Sends a datagram now and once in every period, until {@link #finish} or a crash. */
    void repeat(Datagram datagram, long period);

    /** Ends this process's repeats, and says that it will pay no more heed to heartbeats. */
    void finish();
  }
}
