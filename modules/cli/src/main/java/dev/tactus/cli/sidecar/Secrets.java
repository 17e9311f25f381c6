package dev.tactus.cli.sidecar;

import dev.tactus.faults.internal.TextFile;
import dev.tactus.sidecar.core.Credentials;
import io.netty.handler.ssl.SslContext;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads the token and the TLS identity. No message here shows a secret. */
final class Secrets {
  private static final int SHORTEST_TOKEN = 16;
  private static final int LONGEST_TOKEN = 4096;

  private Secrets() {}

  static Credentials read(SidecarOptions options) throws IOException {
    return new Credentials(token(options), tls(options));
  }

  static @Nullable String token(SidecarOptions options) throws IOException {
    if (options.tokenFile != null) {
      return checked(options.tokenFile.toString(), onlyLine(options.tokenFile));
    }
    return options.token == null ? null : checked("TACTUS_TOKEN", options.token);
  }

  private static @Nullable SslContext tls(SidecarOptions options) throws IOException {
    if (options.tlsCert == null && options.tlsKey == null) {
      return null;
    }
    if (options.tlsCert == null || options.tlsKey == null) {
      throw new IllegalArgumentException("TLS needs both tls-cert and tls-key");
    }
    return Pem.server(options.tlsCert, options.tlsKey);
  }

  private static String onlyLine(Path file) throws IOException {
    List<String> lines =
        TextFile.read(file, 1).lines().map(String::strip).filter(line -> !line.isEmpty()).toList();
    if (lines.size() != 1) {
      throw new IllegalArgumentException(
          file + ": must hold the token on one line, but has " + lines.size() + " lines of text");
    }
    return lines.get(0);
  }

  private static String checked(String origin, String token) {
    if (!token.matches("[!-~]{" + SHORTEST_TOKEN + "," + LONGEST_TOKEN + "}")) {
      throw new IllegalArgumentException(
          "%s: a token is %d to %d ASCII characters without spaces; make one with '%s'"
              .formatted(origin, SHORTEST_TOKEN, LONGEST_TOKEN, "openssl rand -hex 32"));
    }
    return token;
  }
}
