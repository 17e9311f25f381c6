package dev.tactus.cli.sidecar;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.tactus.cli.config.CredentialsReader;
import dev.tactus.cli.config.PemFiles;
import dev.tactus.cli.config.SidecarOptions;
import java.io.IOException;
import java.net.ConnectException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;

/** Asks a running sidecar for its status, at the address and with the token in its settings. */
public final class StatusClient {
  private static final Duration TIMEOUT = Duration.ofSeconds(10);

  private StatusClient() {}

  /** Returns the body of {@code GET /v1/status}. */
  public static JsonNode fetch(SidecarOptions options) throws IOException, InterruptedException {
    String base = baseUrl(options);
    HttpRequest.Builder request =
        HttpRequest.newBuilder(URI.create(base + "/v1/status")).timeout(TIMEOUT);
    String token = CredentialsReader.token(options);
    if (token != null) {
      request.header("Authorization", "Bearer " + token);
    }
    HttpClient.Builder client = HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1);
    if (options.tlsCert != null) {
      client.sslContext(PemFiles.clientContext(options.tlsCert));
    }
    try {
      HttpResponse<byte[]> response =
          client.build().send(request.build(), HttpResponse.BodyHandlers.ofByteArray());
      JsonNode body = new ObjectMapper().readTree(response.body());
      if (response.statusCode() == 401) {
        throw new IOException("it needs its token; give --token-file or TACTUS_TOKEN");
      }
      if (!body.has("ledger")) {
        throw new IOException(body.path("detail").asText("it is not a Tactus sidecar"));
      }
      return body;
    } catch (ConnectException e) {
      throw new IOException("no sidecar answers at " + base + "; give its address with --http", e);
    } catch (JsonProcessingException e) {
      throw new IOException(base + ": it is not a Tactus sidecar", e);
    } catch (IOException e) {
      throw new IOException(base + ": " + e.getMessage(), e);
    }
  }

  private static String baseUrl(SidecarOptions options) {
    if (options.http.contains("://")) {
      return options.http.replaceFirst("/$", "");
    }
    String local =
        options.http.replaceFirst("^0\\.0\\.0\\.0:", "127.0.0.1:").replaceFirst("^\\[::]", "[::1]");
    return (options.tlsCert == null ? "http://" : "https://") + local;
  }
}
