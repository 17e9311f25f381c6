package dev.tactus.bench.network;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;

/** The network namespaces of a sender, a router and a receiver, and the relay that joins them. */
final class NamespaceTopology implements BenchNetwork, AutoCloseable {
  private final String name = "tactus-bench-" + UUID.randomUUID().toString().substring(0, 8);
  private final Process script;

  /**
   * Compiles the relay, and builds the namespaces.
   *
   * @param sources the folder with the script and the relay's source
   * @param scratch a private folder
   * @param relay the name of the relay's C file, without the ending
   */
  NamespaceTopology(Path sources, Path scratch, int lanes, String relay, String... arguments)
      throws IOException {
    ExternalCommand.require("ip", "iproute2");
    ExternalCommand.require("tc", "iproute2");
    ExternalCommand.require("cc", "gcc libc6-dev");
    String program = scratch.resolve(relay).toString();
    ExternalCommand.run("cc", "-O2", "-o", program, sources.resolve(relay + ".c").toString());
    List<String> command =
        new ArrayList<>(
            List.of(sources.resolve("up").toString(), name, String.valueOf(lanes), program));
    command.addAll(List.of(arguments));
    script = new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.INHERIT).start();
    if (!"ready".equals(script.inputReader(UTF_8).readLine())) {
      throw new IOException("the link could not be built; it needs root and /dev/net/tun");
    }
  }

  @Override
  public List<String> commandPrefix(Side side) {
    return List.of("ip", "netns", "exec", namespace(side));
  }

  String namespace(Side side) {
    return name + (side == Side.SENDER ? "-a" : "-b");
  }

  @Override
  public String host(Side side, int lane) {
    return (side == Side.SENDER ? "10.77.1." : "10.77.2.") + (lane + 1);
  }

  String router() {
    return name + "-r";
  }

  /** Gives the relay a command, and returns its answer. */
  String command(String command) throws IOException {
    script.getOutputStream().write((command + "\n").getBytes(UTF_8));
    script.getOutputStream().flush();
    String answer = script.inputReader(UTF_8).readLine();
    if (answer == null) {
      throw new IOException("the link's relay has ended");
    }
    return answer;
  }

  /** Removes the namespaces, and waits until they are gone. */
  @Override
  public void close() throws IOException {
    script.getOutputStream().close();
    script.onExit().join();
  }
}
