package dev.tactus.chaos.net;

import dev.tactus.chaos.scenario.DirectedLink;
import dev.tactus.chaos.scenario.NodeInterfaces;
import dev.tactus.faults.Faults;
import dev.tactus.faults.Trace;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.Writer;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * A {@link ProxyNetwork} in a process of its own, inside the bridge's namespace, for the faults
 * that the kernel cannot inject. It reads one line for each change of a link, and exits when its
 * input ends.
 */
public final class BridgeProxyProcess implements AutoCloseable {
  private final Process process;
  private final Writer commands;
  private final BufferedReader replies;

  BridgeProxyProcess(NetworkNamespace hub, NodeInterfaces interfaces, String host)
      throws IOException {
    List<String> command =
        new ArrayList<>(ChildProcesses.java(hub.launcher(), BridgeProxyProcess.class));
    command.add(host);
    for (int node = 0; node < interfaces.nodes(); node++) {
      command.add(Integer.toString(interfaces.of(node).size()));
    }
    process = new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.INHERIT).start();
    commands = process.outputWriter(StandardCharsets.UTF_8);
    replies = process.inputReader(StandardCharsets.UTF_8);
  }

  /** Sets a link's faults, and returns the port that its sender uses. */
  int set(DirectedLink link, Faults faults) throws IOException {
    String file = faults.trace().map(Trace::name).orElse("");
    commands.write(
        link.from()
            + " "
            + link.to()
            + " "
            + faults.withTrace(null)
            + " file="
            + URLEncoder.encode(file, StandardCharsets.UTF_8)
            + "\n");
    commands.flush();
    // The JVM may write lines of its own.
    for (String line = replies.readLine(); line != null; line = replies.readLine()) {
      if (line.startsWith("port ")) {
        return Integer.parseInt(line.substring("port ".length()));
      }
    }
    throw new IOException("the proxy between the namespaces has ended");
  }

  @Override
  public void close() {
    ChildProcesses.kill(process);
  }

  /** Takes the address to bind, and how many interfaces each node has. */
  public static void main(String[] args) throws IOException {
    BufferedReader in =
        new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
    Map<String, Trace> traces = new HashMap<>();
    NodeInterfaces interfaces =
        new NodeInterfaces(Stream.of(args).skip(1).map(Integer::valueOf).toList());
    try (ProxyNetwork network = new ProxyNetwork(interfaces, args[0], NamespaceNetwork::hostOf)) {
      for (String line = in.readLine(); line != null; line = in.readLine()) {
        String[] words = line.split(" ", -1);
        DirectedLink link =
            new DirectedLink(Integer.parseInt(words[0]), Integer.parseInt(words[1]));
        String file =
            URLDecoder.decode(words[3].substring("file=".length()), StandardCharsets.UTF_8);
        if (!file.isEmpty() && !traces.containsKey(file)) {
          traces.put(file, Trace.read(Path.of(file)));
        }
        network.change(Map.of(link, Faults.parse(words[2]).withTrace(traces.get(file))));
        System.out.println("port " + network.port(link));
      }
    }
  }
}
