package dev.tactus.cli.sidecar;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.PrintWriter;
import java.net.ConnectException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.time.Duration;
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
  private static final Duration TIMEOUT = Duration.ofSeconds(10);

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
    SidecarOptions options = new SidecarOptions();
    new Config.Sources(file, System.getenv(), spec.commandLine().getParseResult())
        .read()
        .values
        .values()
        .forEach(new Keys(options)::set);
    JsonNode status = fetch(options);
    PrintWriter out = spec.commandLine().getOut();
    out.print(json ? status.path("ledger") + "\n" : StatusTable.of(status));
    out.flush();
    return 0;
  }

  private static JsonNode fetch(SidecarOptions options) throws IOException, InterruptedException {
    String base = base(options);
    HttpRequest.Builder request =
        HttpRequest.newBuilder(URI.create(base + "/v1/status")).timeout(TIMEOUT);
    String token = Secrets.token(options);
    if (token != null) {
      request.header("Authorization", "Bearer " + token);
    }
    HttpClient.Builder client = HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1);
    if (options.tlsCert != null) {
      client.sslContext(Pem.trusting(options.tlsCert));
    }
    try {
      HttpResponse<byte[]> response =
          client.build().send(request.build(), HttpResponse.BodyHandlers.ofByteArray());
      JsonNode body = new ObjectMapper().readTree(response.body());
      if (response.statusCode() == 401) {
        throw new IOException("it needs its token; give --token-file or TACTUS_TOKEN");
      }
      if (!body.has("ledger")) {
        throw new IOException(body.path("detail").asText("it is no Tactus sidecar"));
      }
      return body;
    } catch (ConnectException e) {
      throw new IOException("no sidecar answers at " + base + "; give its address with --http", e);
    } catch (JsonProcessingException e) {
      throw new IOException(base + ": it is no Tactus sidecar", e);
    } catch (IOException e) {
      throw new IOException(base + ": " + e.getMessage(), e);
    }
  }

  private static String base(SidecarOptions options) {
    if (options.http.contains("://")) {
      return options.http.replaceFirst("/$", "");
    }
    String local =
        options.http.replaceFirst("^0\\.0\\.0\\.0:", "127.0.0.1:").replaceFirst("^\\[::]", "[::1]");
    return (options.tlsCert == null ? "http://" : "https://") + local;
  }
}
