package dev.tactus.cli.commands;

import dev.tactus.ClusterKey;
import java.io.UncheckedIOException;
import java.nio.file.FileSystemException;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** Makes a cluster key. */
@Command(
    name = "keygen",
    description = "Writes a new cluster key that only its owner can read. It never overwrites.",
    footer = {"%nExample:", "  tactus keygen cluster.key"})
public final class KeygenCommand implements Runnable {
  @Parameters(paramLabel = "FILE", description = "Where to write the key.")
  private Path file;

  @Override
  public void run() {
    try {
      ClusterKey.generate().write(file);
    } catch (UncheckedIOException e) {
      boolean wrongPath = e.getCause() instanceof FileSystemException;
      throw wrongPath ? new IllegalArgumentException(e.getMessage(), e) : e;
    }
  }
}
