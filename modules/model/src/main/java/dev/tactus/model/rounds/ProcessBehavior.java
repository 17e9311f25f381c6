package dev.tactus.model.rounds;

/** One process's half of a protocol. */
public interface ProcessBehavior {
  /** Acts at time 0. */
  void start(Context context);

  /** Handles a datagram that has just arrived. */
  void receive(DatagramKind datagram, Context context);

  /** What a process can do. */
  interface Context {
    /** Sends a datagram now. */
    void send(DatagramKind datagram);

    /** Sends a datagram after so many rounds, if the process is still up. */
    void sendAfter(double rounds, DatagramKind datagram);

    /** Sends a datagram now and once in every period, until {@link #finish} or a crash. */
    void repeat(DatagramKind datagram, long period);

    /** Ends this process's repeats, and makes it ignore heartbeats from now on. */
    void finish();
  }
}
