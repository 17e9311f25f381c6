package dev.tactus.interop;

import dev.tactus.ClusterKey;
import dev.tactus.Node;
import dev.tactus.NodeBuilder;
import dev.tactus.faults.Faults;
import dev.tactus.model.Prices;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;

/**
 * One end of {@code .ci/interop}, which runs it on a release and on this tree. It may use only the
 * API of the releases that {@code .ci/compat} compares with.
 *
 * <p>Its arguments are its name, the peer's name, a key file, a seed, and the peer's address if it
 * is to call. It prints its port, then "done" once all is received and confirmed, and stays for the
 * peer's sake until its input ends.
 */
public final class InteropNode {
  private static final String CHANNEL = "interop";
  private static final int PATIENCE_SECONDS = 60;

  /** Each waits for the one before, which is where redundancy and lazy acks come in. */
  private static final int SINGLE_MESSAGES = 40;

  private static final int MESSAGES = 1000;
  private static final int[] LARGE_SIZES = {1100, 1200, 1500, 9000, 70_000, 1 << 20};

  private final String name;
  private final String peer;
  private final long seed;
  private final BlockingQueue<byte[]> inbox = new LinkedBlockingQueue<>();
  private final long endNs = System.nanoTime() + TimeUnit.SECONDS.toNanos(PATIENCE_SECONDS);

  private InteropNode(String name, String peer, long seed) {
    this.name = name;
    this.peer = peer;
    this.seed = seed;
  }

  public static void main(String[] args) throws Exception {
    // A logger on the class path must not write between the lines that the script reads.
    PrintStream script = System.out;
    System.setOut(System.err);
    InteropNode end = new InteropNode(args[0], args[1], Long.parseLong(args[3]));
    boolean calls = args.length > 4;
    NodeBuilder builder =
        Node.builder(end.name)
            .bind("127.0.0.1:0")
            .key(ClusterKey.read(Path.of(args[2])))
            .prices(calls ? Prices.REALTIME : Prices.BALANCED)
            .faults(Faults.parse("loss=10%,delay=5ms").withSeed(end.seed + end.name.hashCode()));
    try (Node node = (calls ? builder.peer(end.peer, args[4]) : builder).start()) {
      node.subscribe(CHANNEL, message -> end.inbox.add(message.payload()));
      script.println(node.address().getPort());
      try {
        end.exchange(node, calls);
      } catch (Exception e) {
        System.err.println(node.ledger().toJson());
        throw e;
      }
      script.println("done");
      System.in.transferTo(OutputStream.nullOutputStream());
      if (!end.inbox.isEmpty()) {
        throw new IOException("more messages came than were sent");
      }
    }
  }

  private void exchange(Node node, boolean calls) throws Exception {
    List<CompletableFuture<Void>> sends = new ArrayList<>();
    int received = 0;
    for (int number = 0; number < MESSAGES; number++) {
      int awaited = Math.min(calls ? number : number + 1, SINGLE_MESSAGES);
      while (received < awaited) {
        expect(received++);
      }
      sends.add(node.send(peer, CHANNEL, payload(name, number)));
    }
    while (received < MESSAGES) {
      expect(received++);
    }
    for (CompletableFuture<Void> send : sends) {
      send.get(endNs - System.nanoTime(), TimeUnit.NANOSECONDS);
    }
  }

  private void expect(int number) throws IOException, InterruptedException {
    byte[] payload = inbox.poll(endNs - System.nanoTime(), TimeUnit.NANOSECONDS);
    if (payload == null) {
      throw new IOException("message " + number + " did not come in " + PATIENCE_SECONDS + " s");
    }
    if (!Arrays.equals(payload, payload(peer, number))) {
      throw new IOException("other bytes came in the place of message " + number);
    }
  }

  /** Most are small, some empty. Each hundredth is about one datagram long, or many. */
  private byte[] payload(String sender, int number) {
    SplittableRandom random = new SplittableRandom(31 * (31 * seed + sender.hashCode()) + number);
    boolean large = number % 100 == 10;
    byte[] payload =
        new byte[large ? LARGE_SIZES[number / 100 % LARGE_SIZES.length] : number % 199];
    random.nextBytes(payload);
    return payload;
  }
}
