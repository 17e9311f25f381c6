package dev.tactus.chaos.proxy;

import dev.tactus.chaos.proxy.ChunkQueue.Ending;
import java.util.Collection;
import java.util.function.Consumer;

/** A client's connection and the one to the server, with a {@link StreamPipe} each way. */
final class TcpConnection {
  private final long number;
  private final TcpSocket client;
  private final TcpSocket server;
  private final StreamPipe up;
  private final StreamPipe down;
  private final Consumer<TcpConnection> onClosed;

  /** What the connections of one proxy share. */
  record Context(
      ProxyEventLoop loop,
      ProxyCounters upstream,
      ProxyCounters downstream,
      StreamMemory memory,
      Consumer<TcpConnection> onClosed) {}

  TcpConnection(Context context, long number, TcpSocket client, TcpSocket server) {
    this.number = number;
    this.client = client;
    this.server = server;
    onClosed = context.onClosed();
    ProxyEventLoop loop = context.loop();
    StreamMemory memory = context.memory();
    up = new StreamPipe(loop, client, server, context.upstream(), memory, e -> onEnd(server, e));
    down =
        new StreamPipe(loop, server, client, context.downstream(), memory, e -> onEnd(client, e));
  }

  /** Adds or changes these toxics, and relays from then on. */
  void apply(Collection<Toxic> toxics) {
    for (Toxic toxic : toxics) {
      (toxic.direction() == ProxyDirection.UPSTREAM ? up : down).put(toxic, number);
    }
    up.pump();
    down.pump();
  }

  void remove(String toxic) {
    up.remove(toxic);
    down.remove(toxic);
    up.pump();
    down.pump();
  }

  /** A close travels back through the other direction's toxics, as in Toxiproxy. */
  private void onEnd(TcpSocket sink, Ending how) {
    StreamPipe opposite = sink == server ? down : up;
    if (how == Ending.RESET) {
      client.reset();
      server.reset();
      close();
    } else if (opposite.isFinished()) {
      close();
    } else if (how == Ending.CLOSE) {
      sink.close();
      opposite.endInput(Ending.CLOSE);
    } else {
      sink.shutdownOutput();
    }
  }

  void close() {
    up.finish();
    down.finish();
    client.close();
    server.close();
    onClosed.accept(this);
  }
}
