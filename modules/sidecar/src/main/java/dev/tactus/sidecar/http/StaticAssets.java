package dev.tactus.sidecar.http;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Properties;

/** The status page and the OpenAPI file, which are served from the class path. */
final class StaticAssets {
  private static final String SCRIPT = "text/javascript; charset=utf-8";
  private static final String STYLE = "text/css; charset=utf-8";

  private StaticAssets() {}

  static List<HttpRoute> routes() {
    String uplot = "/META-INF/resources/webjars/uplot/" + uplotVersion() + "/dist/";
    return List.of(
        file("/", "status.html", "text/html; charset=utf-8"),
        file("/openapi.yaml", "openapi.yaml", "application/yaml"),
        file("/assets/status.js", "status.js", SCRIPT),
        file("/assets/status.css", "status.css", STYLE),
        file("/assets/uplot.js", uplot + "uPlot.iife.min.js", SCRIPT),
        file("/assets/uplot.css", uplot + "uPlot.min.css", STYLE));
  }

  private static HttpRoute file(String path, String resource, String type) {
    try (InputStream in = open(resource)) {
      Response response = Response.of(200, type, in.readAllBytes());
      return HttpRoute.open(path, request -> response);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static String uplotVersion() {
    try (InputStream in = open("/META-INF/maven/org.webjars.npm/uplot/pom.properties")) {
      Properties pom = new Properties();
      pom.load(in);
      return pom.getProperty("version", "");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static InputStream open(String resource) throws IOException {
    InputStream in = StaticAssets.class.getResourceAsStream(resource);
    if (in == null) {
      throw new IOException(resource + " is missing from the class path");
    }
    return in;
  }
}
