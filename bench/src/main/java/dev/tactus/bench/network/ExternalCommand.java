package dev.tactus.bench.network;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;

/** Runs other programs. */
public final class ExternalCommand {
  private ExternalCommand() {}

  /** Fails, and names the Debian package, unless the program is on the path. */
  public static void require(String program, String debianPackage) throws IOException {
    String path = System.getenv().getOrDefault("PATH", "");
    if (Arrays.stream(path.split(File.pathSeparator))
        .noneMatch(folder -> Files.isExecutable(Path.of(folder, program)))) {
      throw new IOException(
          program + " is needed and was not found; on Debian: apt-get install " + debianPackage);
    }
  }

  /** Runs the command with a short input, and returns its output. */
  public static String run(List<String> command, String input) throws IOException {
    Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
    try (OutputStream in = process.getOutputStream()) {
      in.write(input.getBytes(UTF_8));
    }
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    if (process.onExit().join().exitValue() != 0) {
      throw new IOException(String.join(" ", command) + " failed: " + output.strip());
    }
    return output;
  }

  /** Runs the command, and returns its output. */
  public static String run(String... command) throws IOException {
    return run(List.of(command), "");
  }
}
