package dev.tactus.chaos.run;

import dev.tactus.chaos.scenario.TimelineStep;
import dev.tactus.chaos.workload.ChaosWorkload.Progress;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Starts, stops, pauses and restarts the process of one node. */
final class NodeSupervisor {
  /** A node drains for 5 s as it closes; the rest is for a busy machine. */
  private static final long CLOSE_TIMEOUT_NS = 60_000_000_000L;

  private final List<String> launcher;
  private final NodeMain.Config config;
  private final Path log;
  private final Consumer<String> onCrash;
  private final List<String> lastCommand = new ArrayList<>();
  private @Nullable ChildNode process;
  private Progress earlierProgress = new Progress(0, 0, 0);
  private boolean shouldRun = true;
  private boolean paused;
  private boolean closing;
  private long closingSinceNs;

  NodeSupervisor(
      List<String> launcher, NodeMain.Config config, Path log, Consumer<String> onCrash) {
    this.launcher = launcher;
    this.config = config;
    this.log = log;
    this.onCrash = onCrash;
  }

  /** Notices an exit, and starts a process if one is wanted and the last has gone. */
  void supervise() throws IOException {
    ChildNode current = process;
    if (current != null && !current.isAlive()) {
      if (!closing) {
        crashed("exited by itself with status " + current.exitStatus());
      }
      kill();
    } else if (current != null
        && closing
        && System.nanoTime() - closingSinceNs > CLOSE_TIMEOUT_NS) {
      crashed("did not close within a minute of SIGTERM");
      kill();
    }
    if (process == null && shouldRun) {
      ChildNode next = new ChildNode(launcher, config, log);
      process = next;
      lastCommand.forEach(next::sendCommand);
    }
  }

  private void crashed(String how) {
    onCrash.accept(config.member().name() + " " + how + "; see " + log);
  }

  /** Sends a command to this process and to each later one, in place of the last command. */
  void setCommand(String command) {
    lastCommand.clear();
    lastCommand.add(command);
    if (process != null) {
      process.sendCommand(command);
    }
  }

  void beginFault(TimelineStep.Kind kind) throws IOException {
    shouldRun = false;
    if (kind == TimelineStep.Kind.KILL) {
      kill();
    } else if (kind == TimelineStep.Kind.RESTART) {
      stop();
    } else if (process != null && !closing) {
      process.signal("STOP");
      paused = true;
    }
  }

  void endFault() throws IOException {
    shouldRun = true;
    if (process != null && paused) {
      process.signal("CONT");
    }
    paused = false;
  }

  /** Asks the process to close, as a service manager does. */
  void stop() {
    shouldRun = false;
    if (process != null && !closing) {
      closing = true;
      closingSinceNs = System.nanoTime();
      process.terminate();
    }
  }

  /**
   * Ends any pause, and asks the process to close. A terminal's Ctrl-C may have done so already.
   */
  void interrupt() throws IOException {
    endFault();
    stop();
  }

  /** Kills the process, if there is one. */
  void kill() {
    if (process != null) {
      process.kill();
      Progress last = progress();
      earlierProgress = new Progress(last.sent(), 0, last.delivered());
    }
    process = null;
    closing = false;
  }

  boolean isDown() {
    return process == null;
  }

  boolean isReady() {
    return process != null && !closing && process.isReady();
  }

  boolean isDrained() {
    return process != null && !closing && process.isDrained();
  }

  Progress progress() {
    return process == null ? earlierProgress : earlierProgress.plus(process.progress());
  }
}
