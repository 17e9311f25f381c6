package dev.tactus.cli.commands;

import dev.tactus.cli.config.ConfigSummary;
import dev.tactus.cli.config.SidecarConfig;
import dev.tactus.cli.config.SidecarOptions;
import dev.tactus.cli.sidecar.SidecarLauncher;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** Runs a node with HTTP and MQTT in front of it, until a signal ends it. */
@Command(
    name = "sidecar",
    description = "Serves a node to local programs over HTTP and MQTT.",
    sortOptions = false,
    abbreviateSynopsis = true,
    footer = {
      "",
      "Each flag is also a key in the config file (key-file: ...) and a variable",
      "(TACTUS_KEY_FILE). Flags win over variables, and variables over the file.",
      "Peers, prices and keys are reloaded when their files change. SIGTERM drains.",
      "",
      "Example:",
      "  tactus sidecar --name a --bind 127.0.0.1:7400 --peer b=127.0.0.1:7401"
    })
public final class SidecarCommand implements Callable<Integer> {
  @Spec CommandSpec spec;

  @Option(
      names = "--config",
      paramLabel = "FILE",
      description = "A YAML config file; or set TACTUS_CONFIG.")
  @Nullable Path file;

  @Option(names = "--check", description = "Checks the settings and their files, and exits.")
  boolean check;

  /**
   * Declares the flags. {@link SidecarConfig} reads those that were given from the parse result.
   */
  @Mixin SidecarOptions flags;

  @Override
  public Integer call() throws IOException {
    SidecarConfig.Sources sources =
        new SidecarConfig.Sources(file, System.getenv(), spec.commandLine().getParseResult());
    SidecarConfig config = SidecarConfig.load(sources);
    if (check) {
      spec.commandLine().getOut().print(ConfigSummary.of(config));
      spec.commandLine().getOut().flush();
    } else {
      SidecarLauncher.run(sources, config);
    }
    return 0;
  }
}
