package dev.tactus.chaos.proxy;

import dev.tactus.chaos.proxy.ChunkQueue.Ending;
import dev.tactus.chaos.proxy.ProxyCounters.Count;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/**
 * One direction of a TCP connection: from a socket, through its toxics, to the other socket. It
 * stops reading while there is no room, so a slow toxic or reader holds the writer back.
 */
final class StreamPipe {
  /** Enough to spread the selector's cost, and few enough to keep timers and others on time. */
  private static final int MAX_ROUNDS = 16;

  private final ProxyEventLoop loop;
  private final TcpSocket source;
  private final TcpSocket sink;
  private final ProxyCounters counters;
  private final StreamMemory memory;
  private final Consumer<Ending> onEnd;
  private final List<StreamStage> stages = new ArrayList<>();
  private final ChunkQueue output = new ChunkQueue();
  private final Runnable timer = this::onTimer;
  private boolean timerSet;
  private long timerNs;
  private long heldBytes;
  private boolean finished;

  /**
   * Makes a pipe that starts with its first {@link #pump}.
   *
   * @param onEnd is told once all is written, or nothing more can be
   */
  StreamPipe(
      ProxyEventLoop loop,
      TcpSocket source,
      TcpSocket sink,
      ProxyCounters counters,
      StreamMemory memory,
      Consumer<Ending> onEnd) {
    this.loop = loop;
    this.source = source;
    this.sink = sink;
    this.counters = counters;
    this.memory = memory;
    this.onEnd = onEnd;
    source.onReadable(this::read);
    sink.onWritable(this::pump);
  }

  /** Adds a toxic at the end, or changes the one of that name in its place. */
  void put(Toxic toxic, long connection) {
    long nowNs = System.nanoTime();
    int index = indexOf(toxic.name());
    if (index < 0) {
      stages.add(new StreamStage(toxic, connection, nowNs));
    } else {
      stages.get(index).change(toxic, nowNs);
    }
  }

  void remove(String toxic) {
    int index = indexOf(toxic);
    if (index >= 0) {
      stages.remove(index).remove(System.nanoTime(), queue(index));
    }
  }

  /** Ends the stream behind what has been read. */
  void endInput(Ending how) {
    queue(0).end(how);
    pump();
  }

  boolean isFinished() {
    return finished;
  }

  /** Drops what it holds, and does nothing more. */
  void finish() {
    finished = true;
    stages.clear();
    output.clear();
    account();
    cancelTimer();
    source.watch(SelectionKey.OP_READ, false);
    sink.watch(SelectionKey.OP_WRITE, false);
  }

  private int indexOf(String toxic) {
    return stages.stream().map(StreamStage::name).toList().indexOf(toxic);
  }

  /** Returns the queue in front of a stage, or after the last. */
  private ChunkQueue queue(int stage) {
    return stage < stages.size() ? stages.get(stage).input : output;
  }

  /** Without toxics, bytes wait in the kernel and not in the output, which spares two copies. */
  private boolean mayRead() {
    return !finished
        && queue(0).hasRoom()
        && (!stages.isEmpty() || output.isEmpty())
        && memory.allowsMoreThan(heldBytes);
  }

  private void read() {
    ByteBuffer buffer = loop.buffer();
    boolean more = true;
    for (int round = 0; more && round < MAX_ROUNDS && mayRead(); round++) {
      int length;
      try {
        length = source.channel.read(buffer.clear());
      } catch (IOException reset) {
        endInput(Ending.CLOSE);
        return;
      }
      if (length < 0) {
        endInput(Ending.HALF_CLOSE);
        return;
      }
      counters.add(Count.RECEIVED_BYTES, length);
      more = length == buffer.capacity();
      buffer.flip();
      if (stages.isEmpty() && output.isEmpty()) {
        write(buffer);
      }
      if (buffer.hasRemaining() && !finished) {
        queue(0).add(DelayLine.copy(buffer), System.nanoTime());
        pump();
      }
    }
    source.watch(SelectionKey.OP_READ, mayRead());
  }

  /** Moves what is due, and then waits for whatever lets more move. */
  void pump() {
    long nowNs = 0;
    long waitNs = 0;
    boolean moved = true;
    for (int round = 0; moved && round < MAX_ROUNDS && !finished; round++) {
      nowNs = System.nanoTime();
      waitNs = StreamStage.IDLE;
      moved = false;
      for (int i = 0; i < stages.size(); i++) {
        StreamStage stage = stages.get(i);
        long before = stage.input.weight();
        waitNs = Math.min(waitNs, stage.advance(nowNs, queue(i + 1)));
        moved |= stage.input.weight() != before;
      }
      moved |= flush();
    }
    if (finished) {
      return;
    }
    Ending ending = output.ending();
    if (ending == Ending.RESET || (ending != null && output.isEmpty())) {
      end(ending);
      return;
    }
    if (moved || waitNs != StreamStage.IDLE) {
      setTimer(moved ? nowNs : nowNs + waitNs);
    }
    account();
    source.watch(SelectionKey.OP_READ, mayRead());
    sink.watch(SelectionKey.OP_WRITE, !output.isEmpty());
  }

  /** Writes each chunk by itself, which a slicer relies on. Returns whether any byte went. */
  private boolean flush() {
    long before = output.weight();
    boolean full = false;
    while (!full && !output.isEmpty()) {
      ByteBuffer bytes = output.first().bytes().duplicate();
      int written = write(bytes);
      full = bytes.hasRemaining();
      if (written > 0) {
        output.take(written);
      }
    }
    return output.weight() != before;
  }

  private int write(ByteBuffer bytes) {
    try {
      int written = sink.channel.write(bytes);
      counters.add(Count.SENT_BYTES, written);
      return written;
    } catch (IOException gone) {
      // What the sink sent before it went is still to be read, so its socket stays open.
      end(Ending.HALF_CLOSE);
      return 0;
    }
  }

  private void end(Ending how) {
    finish();
    onEnd.accept(how);
  }

  private void account() {
    long held = output.weight();
    for (StreamStage stage : stages) {
      held += stage.input.weight();
    }
    memory.add(held - heldBytes);
    heldBytes = held;
  }

  private void setTimer(long dueNs) {
    if (!timerSet || dueNs - timerNs < 0) {
      cancelTimer();
      timerSet = true;
      timerNs = dueNs;
      loop.schedule(dueNs, timer);
    }
  }

  private void cancelTimer() {
    if (timerSet) {
      timerSet = false;
      loop.cancel(timer::equals);
    }
  }

  private void onTimer() {
    timerSet = false;
    pump();
  }
}
