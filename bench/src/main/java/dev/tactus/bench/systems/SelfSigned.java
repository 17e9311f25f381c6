package dev.tactus.bench.systems;

import dev.tactus.bench.network.ExternalCommand;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.util.ArrayList;
import java.util.List;
import javax.net.ssl.KeyManagerFactory;

/** A throwaway certificate for the systems that use TLS. */
public final class SelfSigned {
  static final String PASSWORD = "throwaway";

  private SelfSigned() {}

  public static KeyManagerFactory keys() throws IOException {
    Path file = Path.of(System.getProperty("java.io.tmpdir"), "tls.p12");
    if (!Files.exists(file)) {
      List<String> command = new ArrayList<>();
      command.add(Path.of(System.getProperty("java.home"), "bin", "keytool").toString());
      command.addAll(List.of("-genkeypair", "-keyalg", "EC", "-dname", "CN=bench"));
      command.addAll(List.of("-storepass", PASSWORD, "-keystore", file.toString()));
      ExternalCommand.run(command, "");
    }
    try {
      KeyManagerFactory keys =
          KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
      keys.init(
          KeyStore.getInstance(file.toFile(), PASSWORD.toCharArray()), PASSWORD.toCharArray());
      return keys;
    } catch (GeneralSecurityException e) {
      throw new IOException(e);
    }
  }
}
