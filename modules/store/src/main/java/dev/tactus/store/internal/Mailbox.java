package dev.tactus.store.internal;

import dev.tactus.internal.io.NanoClock;
import dev.tactus.protocol.api.Time;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;

/** The clerk's incoming commands. The node's budget and credit bound them. */
final class Mailbox {
  private List<Runnable> commands = new ArrayList<>();
  private boolean wakeComing;
  private boolean closed;

  /** Returns false, and drops the command, if the mailbox is closed. */
  synchronized boolean post(Runnable command) {
    notifyAll();
    return !closed && commands.add(command);
  }

  /** Posts from the I/O thread, and wakes the clerk once for all that its turn posts. */
  boolean postInTurn(Runnable command, Executor ioThread) {
    synchronized (this) {
      if (closed) {
        return false;
      }
      commands.add(command);
      if (wakeComing) {
        return true;
      }
      wakeComing = true;
    }
    ioThread.execute(this::wake);
    return true;
  }

  /** Posts a last command. */
  synchronized void close(Runnable last) {
    post(last);
    closed = true;
  }

  /** Returns all commands, after waiting for one until this time at most. */
  synchronized List<Runnable> take(long untilNs) throws InterruptedException {
    for (long nowNs = NanoClock.nowNs();
        commands.isEmpty() && nowNs < untilNs;
        nowNs = NanoClock.nowNs()) {
      TimeUnit.NANOSECONDS.timedWait(this, Math.min(untilNs - nowNs, 3600 * Time.SECOND));
    }
    List<Runnable> taken = commands;
    commands = new ArrayList<>();
    return taken;
  }

  private synchronized void wake() {
    wakeComing = false;
    notifyAll();
  }
}
