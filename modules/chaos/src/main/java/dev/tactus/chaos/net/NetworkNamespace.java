package dev.tactus.chaos.net;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;

/**
 * A network namespace without a name. It lasts as long as a {@code cat} that reads from us, so the
 * kernel removes it, with its devices and rules, however this process ends.
 */
final class NetworkNamespace implements AutoCloseable {
  private final String nsenter = ChildProcesses.find("nsenter", "util-linux");
  private final String ip = ChildProcesses.find("ip", "iproute2");
  private final String tc = ChildProcesses.find("tc", "iproute2");
  private final String nft = ChildProcesses.find("nft", "nftables");
  private final Process holder;

  NetworkNamespace() throws IOException {
    holder =
        new ProcessBuilder(ChildProcesses.find("unshare", "util-linux"), "--net", "cat").start();
    // Until cat has echoed, the process may still be in the host's network.
    if (!echoes()) {
      String why = new String(holder.getErrorStream().readAllBytes(), StandardCharsets.UTF_8);
      throw new IOException(
          "cannot make a network namespace ("
              + why.strip()
              + "); run as root, or use --network proxy");
    }
  }

  private boolean echoes() {
    try {
      holder.getOutputStream().write('\n');
      holder.getOutputStream().flush();
      return holder.getInputStream().read() == '\n';
    } catch (IOException exited) {
      return false;
    }
  }

  long pid() {
    if (!holder.isAlive()) {
      // Its number may belong to another process by now.
      throw new UncheckedIOException(new IOException("a network namespace has ended"));
    }
    return holder.pid();
  }

  List<String> launcher() {
    return List.of(nsenter, "--target", Long.toString(pid()), "--net");
  }

  void ip(String commands) throws IOException {
    run(commands, ip, "-batch", "-");
  }

  void tc(String commands) throws IOException {
    run(commands, tc, "-batch", "-");
  }

  void nft(String commands) throws IOException {
    run(commands, nft, "-f", "-");
  }

  private void run(String input, String... words) throws IOException {
    List<String> command = new ArrayList<>(launcher());
    command.addAll(List.of(words));
    ChildProcesses.run(command, input);
  }

  @Override
  public void close() {
    ChildProcesses.kill(holder);
  }
}
