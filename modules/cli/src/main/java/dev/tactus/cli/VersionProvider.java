package dev.tactus.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.util.Objects;
import picocli.CommandLine.IVersionProvider;

/** The version in the pom, which the build writes into a resource. */
final class VersionProvider implements IVersionProvider {
  @Override
  public String[] getVersion() throws IOException {
    try (InputStream in = VersionProvider.class.getResourceAsStream("version.txt")) {
      String version = new String(Objects.requireNonNull(in).readAllBytes(), UTF_8);
      return new String[] {"tactus " + version.strip()};
    }
  }
}
