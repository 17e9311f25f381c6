package dev.tactus.chaos.run;

import dev.tactus.chaos.scenario.Step;
import dev.tactus.chaos.workload.Workload.Progress;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One node's place in a run, which one process after another takes. */
final class Seat {
  /** A node drains for 5 s as it closes; the rest is for a busy machine. */
  private static final long CLOSING_NS = 60_000_000_000L;

  private final List<String> launcher;
  private final NodeMain.Orders orders;
  private final Path log;
  private final Consumer<String> onCrash;
  private final List<String> told = new ArrayList<>();
  private @Nullable NodeProcess process;
  private Progress earlier = new Progress(0, 0, 0);
  private boolean wanted = true;
  private boolean paused;
  private boolean closing;
  private long closingSinceNs;

  Seat(List<String> launcher, NodeMain.Orders orders, Path log, Consumer<String> onCrash) {
    this.launcher = launcher;
    this.orders = orders;
    this.log = log;
    this.onCrash = onCrash;
  }

  /** Notices an exit, and starts a process if one is wanted and the last has gone. */
  void tend() throws IOException {
    NodeProcess current = process;
    if (current != null && !current.isAlive()) {
      if (!closing) {
        crashed("exited by itself with status " + current.exitStatus());
      }
      vacate();
    } else if (current != null && closing && System.nanoTime() - closingSinceNs > CLOSING_NS) {
      crashed("did not close within a minute of SIGTERM");
      vacate();
    }
    if (process == null && wanted) {
      NodeProcess next = new NodeProcess(launcher, orders, log);
      process = next;
      told.forEach(next::tell);
    }
  }

  private void crashed(String how) {
    onCrash.accept(orders.member().name() + " " + how + "; see " + log);
  }

  /** Gives an order to this process and to each later one, in place of the last order. */
  void order(String word) {
    told.clear();
    told.add(word);
    if (process != null) {
      process.tell(word);
    }
  }

  void begin(Step.Kind kind) throws IOException {
    wanted = false;
    if (kind == Step.Kind.KILL) {
      vacate();
    } else if (kind == Step.Kind.RESTART) {
      stop();
    } else if (process != null && !closing) {
      process.signal("STOP");
      paused = true;
    }
  }

  void end() throws IOException {
    wanted = true;
    if (process != null && paused) {
      process.signal("CONT");
    }
    paused = false;
  }

  /** Asks the process to close, as a service manager does. */
  void stop() {
    wanted = false;
    if (process != null && !closing) {
      closing = true;
      closingSinceNs = System.nanoTime();
      process.terminate();
    }
  }

  /** Kills the process, if there is one. */
  void vacate() {
    if (process != null) {
      process.kill();
      Progress last = progress();
      earlier = new Progress(last.sent(), 0, last.delivered());
    }
    process = null;
    closing = false;
  }

  boolean isEmpty() {
    return process == null;
  }

  boolean isReady() {
    return process != null && !closing && process.isReady();
  }

  boolean isDrained() {
    return process != null && !closing && process.isDrained();
  }

  Progress progress() {
    return process == null ? earlier : earlier.plus(process.progress());
  }
}
