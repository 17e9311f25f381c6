package dev.tactus.chaos.run;

import dev.tactus.chaos.net.ChildProcesses;
import dev.tactus.chaos.workload.ChaosWorkload.Progress;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A child process that runs {@link NodeMain}.
 *
 * <p>Threads: a reader thread parses its output into volatile fields. The runner's thread calls all
 * else.
 */
final class ChildNode {
  private static final Logger LOG = LoggerFactory.getLogger(ChildNode.class);

  private final Process process;
  private final Writer input;
  private volatile Progress progress = new Progress(0, 0, 0);
  private volatile boolean ready;
  private volatile boolean drained;

  ChildNode(List<String> launcher, NodeMain.Config config, Path log) throws IOException {
    process =
        new ProcessBuilder(ChildProcesses.java(launcher, NodeMain.class))
            .redirectError(ProcessBuilder.Redirect.appendTo(log.toFile()))
            .start();
    input = process.outputWriter(StandardCharsets.UTF_8);
    sendCommand(NodeMain.JSON.writeValueAsString(config));
    Thread reader = new Thread(this::readOutput, "tactus-chaos-node-" + process.pid());
    reader.setDaemon(true);
    reader.start();
  }

  private void readOutput() {
    try (BufferedReader output = process.inputReader(StandardCharsets.UTF_8)) {
      for (String line = output.readLine(); line != null; line = output.readLine()) {
        String[] words = line.split(" ", -1);
        if (words[0].equals("progress") && words.length == 4) {
          progress =
              new Progress(
                  Long.parseLong(words[1]), Long.parseLong(words[2]), Long.parseLong(words[3]));
        } else if (line.equals("connected")) {
          ready = true;
        } else if (line.equals("drained")) {
          drained = true;
        }
      }
    } catch (IOException closed) {
      LOG.debug("A node's output has ended", closed);
    }
  }

  /** A write fails only if the process has exited, which its supervisor detects. */
  void sendCommand(String line) {
    try {
      input.write(line + "\n");
      input.flush();
    } catch (IOException exited) {
      LOG.debug("A node's input has ended", exited);
    }
  }

  /** Sends a signal that Java has no call for. The shell sees only that name and a number. */
  void signal(String name) throws IOException {
    if (process.isAlive()) {
      ChildProcesses.run(
          List.of("sh", "-c", "kill -s \"$0\" \"$1\"", name, "" + process.pid()), "");
    }
  }

  void terminate() {
    process.toHandle().destroy();
  }

  void kill() {
    ChildProcesses.kill(process);
  }

  boolean isAlive() {
    return process.isAlive();
  }

  int exitStatus() {
    return process.exitValue();
  }

  boolean isReady() {
    return ready;
  }

  boolean isDrained() {
    return drained;
  }

  Progress progress() {
    return progress;
  }
}
