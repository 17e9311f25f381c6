package dev.tactus.cli.commands;

import dev.tactus.chaos.ChaosServer;
import dev.tactus.chaos.proxy.ProxyProtocol;
import dev.tactus.chaos.proxy.SocketAddresses;
import dev.tactus.faults.internal.TextFile;
import dev.tactus.faults.internal.Units;
import dev.tactus.internal.input.ByteSizes;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** Serves the fault proxy until a signal ends the process. */
@Command(
    name = "proxy",
    description = "Serves Toxiproxy's HTTP API for UDP and TCP traffic of any kind.",
    showDefaultValues = true,
    footer = {
      "%nExamples:",
      "  tactus chaos proxy --api 127.0.0.1:8474 --seed 1",
      "  tactus chaos proxy --protocol tcp --config toxiproxy.json"
    })
final class ChaosProxyCommand implements Callable<Integer> {
  @Spec CommandSpec spec;

  @Option(names = "--api", paramLabel = "HOST:PORT", description = "The address of the HTTP API.")
  String api = "127.0.0.1:8474";

  @Option(
      names = "--token-file",
      paramLabel = "FILE",
      description = "The bearer token for the API. Required unless it is on loopback.")
  @Nullable Path tokenFile;

  @Option(
      names = "--protocol",
      paramLabel = "udp|tcp|both",
      description = "What a proxy carries, unless it names a protocol itself.")
  String protocol = "udp";

  @Option(
      names = "--config",
      paramLabel = "FILE",
      description = "Toxiproxy's JSON file of proxies to start with. They may hold toxics.")
  @Nullable Path config;

  @Option(names = "--seed", paramLabel = "N", description = "Seeds every toxic.")
  long seed;

  @Option(
      names = "--max-clients",
      paramLabel = "N",
      description =
          "Clients for each proxy. One more evicts the longest idle, or over TCP is refused.")
  int maxClients = 1_024;

  @Option(
      names = "--idle-timeout",
      paramLabel = "TIME",
      description = "How long an idle UDP client keeps its socket.")
  String idleTimeout = "60s";

  @Option(
      names = "--max-held-bytes",
      paramLabel = "SIZE",
      description = "The memory for each proxy's delayed data.")
  String maxHeldBytes = "64MiB";

  @Override
  public Integer call() throws IOException, InterruptedException {
    // The JDK's HTTP server takes these only as properties of the whole JVM.
    System.setProperty("sun.net.httpserver.nodelay", "true");
    System.setProperty("sun.net.httpserver.maxReqTime", "15");
    ChaosServer.Builder builder =
        ChaosServer.builder()
            .api(api)
            .protocol(
                ChaosServer.Protocol.valueOf(ProxyProtocol.parse("--protocol", protocol).name()))
            .seed(seed)
            .maxClients(maxClients)
            .idleTimeout(Units.time("--idle-timeout", idleTimeout))
            .maxHeldBytes(ByteSizes.parse("--max-held-bytes", maxHeldBytes));
    if (config != null) {
      builder.config(config);
    }
    if (tokenFile != null) {
      builder.token(TextFile.read(tokenFile, 1).strip());
    }
    try (ChaosServer server = builder.start()) {
      ChaosOutput.printLine(
          spec.commandLine().getErr(),
          "The chaos proxy's API is at http://" + SocketAddresses.format(server.address()));
      new CountDownLatch(1).await();
    }
    return ExitCode.OK;
  }
}
