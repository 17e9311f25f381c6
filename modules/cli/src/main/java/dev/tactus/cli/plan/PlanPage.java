package dev.tactus.cli.plan;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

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
final class PlanPage {
  private static final Pattern SLOT = Pattern.compile("\\{\\{(\\w+)}}");

  private PlanPage() {}

  static String of(Answer answer) throws IOException {
    Question question = answer.question();
    String uplot = uplotFolder();
    Map<String, String> slots =
        Map.of(
            "advice", escape(Advice.on(question)),
            "inputs", elements("li", question.describe()),
            "tables", answer.sections().stream().map(PlanPage::table).collect(joining("\n")),
            "curves", new Curves(question).toJson().toString().replace("<", "\\u003c"),
            "style", resource(uplot + "dist/uPlot.min.css") + resource("plan.css"),
            "uplotLicence", resource(uplot + "LICENSE"),
            "uplot", resource(uplot + "dist/uPlot.iife.min.js"),
            "script", resource("plan.js"));
    // One pass, so that a slot's name in the user's text is not filled in turn.
    return SLOT.matcher(resource("plan.html"))
        .replaceAll(
            slot -> Matcher.quoteReplacement(Objects.requireNonNull(slots.get(slot.group(1)))));
  }

  private static String table(Section section) {
    var html = new StringBuilder("<section><h2>").append(escape(section.title())).append("</h2>");
    html.append("<div class=\"scroll\"><table><thead><tr>")
        .append(elements("th", section.rows().get(0)))
        .append("</tr></thead><tbody>");
    for (List<String> row : section.rows().subList(1, section.rows().size())) {
      html.append("<tr>").append(elements("td", row)).append("</tr>\n");
    }
    html.append("</tbody></table></div>").append(elements("p", section.notes()));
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
