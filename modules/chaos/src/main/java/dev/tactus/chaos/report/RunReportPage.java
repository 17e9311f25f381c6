package dev.tactus.chaos.report;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tactus.chaos.scenario.TimelineStep;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;

/** One HTML page that needs no other file. All text from the user is embedded as JSON. */
public final class RunReportPage {
  private static final String UPLOT = "META-INF/resources/webjars/uplot/1.6.30/dist/";
  private static final String RESOURCES = "dev/tactus/chaos/report/";

  private RunReportPage() {}

  /** Returns the page for a run. */
  public static String of(RunResult result) throws IOException {
    // The data goes in last, so that nothing in it is taken for a placeholder.
    return resource(RESOURCES + "page.html")
        .replace("/*style*/", resource(UPLOT + "uPlot.min.css") + resource(RESOURCES + "page.css"))
        .replace(
            "/*script*/", resource(UPLOT + "uPlot.iife.min.js") + resource(RESOURCES + "page.js"))
        .replace("/*data*/", data(result).toString().replace("<", "\\u003c"));
  }

  private static ObjectNode data(RunResult result) {
    CheckSummary summary = result.summary();
    ObjectNode data = result.timeSeries().json();
    data.put("name", result.scenario().name())
        .put("description", result.scenario().description())
        .put("seed", Long.toString(result.scenario().seed()))
        .put("network", result.network())
        .put("totals", summary.totals())
        .set("summary", summary.json());
    ArrayNode steps = data.putArray("steps");
    for (TimelineStep step : result.executedSteps()) {
      steps
          .addObject()
          .put("kind", step.kind().key())
          .put("label", step.label())
          .put("start", step.start().toMillis() / 1e3)
          .put("end", step.end().toMillis() / 1e3);
    }
    return data;
  }

  private static String resource(String name) throws IOException {
    try (InputStream in = RunReportPage.class.getClassLoader().getResourceAsStream(name)) {
      if (in == null) {
        throw new IOException(name + " is missing from the class path");
      }
      return new String(in.readAllBytes(), StandardCharsets.UTF_8);
    }
  }
}
