package dev.tactus.bench.systems;

import dev.tactus.bench.load.TransportConnection;
import dev.tactus.bench.network.ExternalCommand;
import java.io.BufferedReader;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** A program that carries one end of a connection. It ends with this JVM, however that ends. */
final class TunnelProcess {
  /** Runs a program until it ends, or until the input does. */
  private static final String UNTIL_INPUT_ENDS =
      """
      exec 3<&0
      "$@" & program=$!
      { read -r _ <&3; kill -KILL $program; } & reader=$!
      wait $program
      kill $reader
      """;

  private final String program;
  private final Process process;
  private final BufferedReader output;

  TunnelProcess(String debianPackage, String commandLine) throws IOException {
    List<String> command = new ArrayList<>(List.of("sh", "-c", UNTIL_INPUT_ENDS, "sh"));
    command.addAll(List.of(commandLine.split(" ")));
    program = commandLine.substring(0, commandLine.indexOf(' '));
    ExternalCommand.require(program, debianPackage);
    process = new ProcessBuilder(command).redirectErrorStream(true).start();
    output = process.inputReader();
  }

  /** Waits until the program prints a line with this text. */
  TunnelProcess await(String text) throws IOException {
    for (String line = output.readLine(); line != null; line = output.readLine()) {
      if (line.contains(text)) {
        return this;
      }
    }
    throw new IOException(program + " ended before it printed '" + text + "'");
  }

  /** Returns a connection that also ends the program when it is closed. */
  TransportConnection around(TransportConnection local) {
    return new TransportConnection() {
      @Override
      public void send(byte[] message) throws Exception {
        local.send(message);
      }

      @Override
      public void close() throws IOException {
        try (local) {
          process.getOutputStream().close();
          process.onExit().join();
        }
      }
    };
  }
}
