package dev.tactus.cli.plan;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.io.InputStream;
import java.io.StringReader;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Properties;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Writes a plan as one page of HTML that loads nothing else. */
public final class PlanPage {
  private static final Pattern PLACEHOLDER = Pattern.compile("\\{\\{(\\w+)}}");

  private PlanPage() {}

  public static String of(Planner planner, PlanReport report) throws IOException {
    AnalysisInputs inputs = report.inputs();
    String uplot = uplotFolder();
    ObjectNode curves = new CostCurves(inputs).toJson();
    curves.set("byBytes", new WaitByBytesCurve(planner.auto()).toJson());
    Map<String, String> values =
        Map.of(
            "advice", escape(planner.advice()),
            "inputs", elements("li", inputs.describe()),
            "tables", report.tables().stream().map(PlanPage::table).collect(joining("\n")),
            "curves", curves.toString().replace("<", "\\u003c"),
            "style", resource(uplot + "dist/uPlot.min.css") + resource("plan.css"),
            "uplotLicence", resource(uplot + "LICENSE"),
            "uplot", resource(uplot + "dist/uPlot.iife.min.js"),
            "script", resource("plan.js"));
    // One pass, so that a placeholder in the user's text is not replaced too.
    return PLACEHOLDER
        .matcher(resource("plan.html"))
        .replaceAll(
            placeholder ->
                Matcher.quoteReplacement(Objects.requireNonNull(values.get(placeholder.group(1)))));
  }

  private static String table(ReportTable table) {
    var html = new StringBuilder("<section><h2>").append(escape(table.title())).append("</h2>");
    html.append("<div class=\"scroll\"><table><thead><tr>")
        .append(elements("th", table.rows().get(0)))
        .append("</tr></thead><tbody>");
    for (List<String> row : table.rows().subList(1, table.rows().size())) {
      html.append("<tr>").append(elements("td", row)).append("</tr>\n");
    }
    html.append("</tbody></table></div>").append(elements("p", table.notes()));
    return html.append("</section>").toString();
  }

  private static String elements(String tag, List<String> texts) {
    return texts.stream()
        .map(text -> "<" + tag + ">" + escape(text) + "</" + tag + ">")
        .collect(joining());
  }

  private static String escape(String text) {
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;");
  }

  private static String uplotFolder() throws IOException {
    var webjar = new Properties();
    webjar.load(new StringReader(resource("/META-INF/maven/org.webjars.npm/uplot/pom.properties")));
    return "/META-INF/resources/webjars/uplot/" + webjar.getProperty("version") + "/";
  }

  private static String resource(String name) throws IOException {
    try (InputStream in = PlanPage.class.getResourceAsStream(name)) {
      if (in == null) {
        throw new IOException(name + " is missing from the class path");
      }
      return new String(in.readAllBytes(), UTF_8);
    }
  }
}
