package dev.tactus.cli.config;

import dev.tactus.faults.internal.TextFile;
import dev.tactus.sidecar.core.Credentials;
import io.netty.handler.ssl.SslContext;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads the token and the TLS identity. No message here shows a secret. */
public final class CredentialsReader {
  private static final int MIN_TOKEN_LENGTH = 16;
  private static final int MAX_TOKEN_LENGTH = 4096;

  private CredentialsReader() {}

  static Credentials read(SidecarOptions options) throws IOException {
    return new Credentials(token(options), tls(options));
  }

  public static @Nullable String token(SidecarOptions options) throws IOException {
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
    return PemFiles.serverContext(options.tlsCert, options.tlsKey);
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
    if (!token.matches("[!-~]{" + MIN_TOKEN_LENGTH + "," + MAX_TOKEN_LENGTH + "}")) {
      throw new IllegalArgumentException(
          "%s: a token is %d to %d ASCII characters without spaces; make one with '%s'"
              .formatted(origin, MIN_TOKEN_LENGTH, MAX_TOKEN_LENGTH, "openssl rand -hex 32"));
    }
    return token;
  }
}
