package dev.tactus.chaos.net;

import java.io.File;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Starts other programs, always from an argument list, so that no shell parses it. */
public final class ChildProcesses {
  private ChildProcesses() {}

  /** Returns the command for a small JVM like this one, that runs one of our classes. */
  public static List<String> java(List<String> launcher, Class<?> main) {
    List<String> command = new ArrayList<>(launcher);
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    // Many of these share a few cores, and each is restarted often.
    command.addAll(List.of("-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1", "-XX:-UsePerfData"));
    command.addAll(List.of("-Xms32m", "-Xmx512m", "-XX:+ExitOnOutOfMemoryError"));
    command.add("--enable-native-access=ALL-UNNAMED");
    command.add("-Dtactus.log=" + System.getProperty("tactus.log", "INFO"));
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), main.getName()));
    return command;
  }

  /** Runs a command to its end. If it fails, the exception has its output. */
  public static void run(List<String> command, String input) throws IOException {
    Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
    try (OutputStream in = process.getOutputStream()) {
      in.write(input.getBytes(StandardCharsets.UTF_8));
    }
    String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    try {
      if (process.waitFor() != 0) {
        throw new IOException(
            String.join(" ", command) + " failed: " + output.strip().replace('\n', ' '));
      }
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("interrupted while running " + command.get(0));
    }
  }

  /** Kills a process, and waits until it is gone. */
  public static void kill(Process process) {
    process.destroyForcibly().onExit().join();
  }

  /** Finds a program on the path, or where root's tools are kept. */
  static String find(String program, String debianPackage) throws IOException {
    String path = System.getenv().getOrDefault("PATH", "") + ":/usr/sbin:/sbin:/usr/bin:/bin";
    return Stream.of(path.split(File.pathSeparator))
        .filter(folder -> !folder.isEmpty())
        .map(folder -> Path.of(folder, program))
        .filter(Files::isExecutable)
        .map(Path::toString)
        .findFirst()
        .orElseThrow(
            () ->
                new IOException(
                    "namespaces need '"
                        + program
                        + "' (package "
                        + debianPackage
                        + "); install it, or use --network proxy"));
  }
}
