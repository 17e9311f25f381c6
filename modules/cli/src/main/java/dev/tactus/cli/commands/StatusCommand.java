package dev.tactus.cli.commands;

import com.fasterxml.jackson.databind.JsonNode;
import dev.tactus.cli.config.SidecarConfig;
import dev.tactus.cli.config.SidecarOptions;
import dev.tactus.cli.sidecar.StatusClient;
import dev.tactus.cli.sidecar.StatusTable;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** Asks a running sidecar for its peers. It finds the sidecar by the sidecar's own settings. */
@Command(
    name = "status",
    description = "Shows a table of a sidecar's peers.",
    sortOptions = false,
    footer = {
      "%nExamples:",
      "  tactus status",
      "  tactus status --config /etc/tactus/sidecar.yaml --json"
    })
public final class StatusCommand implements Callable<Integer> {
  @Spec CommandSpec spec;

  @Option(
      names = "--http",
      paramLabel = "HOST:PORT",
      description = "The sidecar, or its URL. Default: " + SidecarOptions.DEFAULT_HTTP + ".")
  @Nullable String http;

  @Option(
      names = "--config",
      paramLabel = "FILE",
      description = "The sidecar's config file, for its address, token and certificate.")
  @Nullable Path file;

  @Option(names = "--token-file", paramLabel = "FILE", description = "Or set TACTUS_TOKEN.")
  @Nullable Path tokenFile;

  @Option(
      names = "--tls-cert",
      paramLabel = "FILE",
      description = "Uses HTTPS, and trusts the certificates in this PEM file.")
  @Nullable Path tlsCert;

  @Option(names = "--json", description = "Prints the ledger as JSON.")
  boolean json;

  @Override
  public Integer call() throws IOException, InterruptedException {
    SidecarConfig.Sources sources =
        new SidecarConfig.Sources(file, System.getenv(), spec.commandLine().getParseResult());
    JsonNode status = StatusClient.fetch(sources.uncheckedOptions());
    PrintWriter out = spec.commandLine().getOut();
    out.print(json ? status.path("ledger") + "\n" : StatusTable.of(status));
    out.flush();
    return 0;
  }
}
