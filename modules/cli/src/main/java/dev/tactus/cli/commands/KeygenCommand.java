package dev.tactus.cli.commands;

import dev.tactus.ClusterKey;
import dev.tactus.Identity;
import java.io.UncheckedIOException;
import java.nio.file.FileSystemException;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Makes a cluster key, or one node's identity. */
@Command(
    name = "keygen",
    description =
        "Writes a new cluster key or identity that only its owner can read. It never overwrites.",
    footer = {
      "%nExamples:",
      "  tactus keygen cluster.key",
      "  echo \"hub $(tactus keygen --identity hub.id)\" >>trusted"
    })
public final class KeygenCommand implements Runnable {
  @Spec private CommandSpec spec;

  @Parameters(paramLabel = "FILE", description = "Where to write the key.")
  private Path file;

  @Option(
      names = "--identity",
      description = "Writes one node's private key instead, and prints its public key.")
  private boolean identity;

  @Override
  public void run() {
    try {
      if (identity) {
        Identity made = Identity.generate();
        made.write(file);
        spec.commandLine().getOut().println(made.publicKey());
        spec.commandLine().getOut().flush();
      } else {
        ClusterKey.generate().write(file);
      }
    } catch (UncheckedIOException e) {
      boolean wrongPath = e.getCause() instanceof FileSystemException;
      throw wrongPath ? new IllegalArgumentException(e.getMessage(), e) : e;
    }
  }
}
