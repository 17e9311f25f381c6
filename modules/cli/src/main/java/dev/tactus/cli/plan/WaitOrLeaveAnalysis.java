package dev.tactus.cli.plan;

import com.fasterxml.jackson.databind.JsonNode;
import dev.tactus.cli.text.NumberText;
import dev.tactus.model.WaitOrLeave;
import java.util.List;

/**
 * The best time to give up on an answer (section 2).
 *
 * @param benefit what the answer is worth
 * @param best the best choice
 */
record WaitOrLeaveAnalysis(double benefit, WaitOrLeave.Choice best) implements Analysis {
  @Override
  public String key() {
    return "waitOrLeave";
  }

  @Override
  public JsonNode toJson() {
    return PlanJson.object()
        .put("benefit", benefit)
        .put("leaveAt", best.leaveAt())
        .put("utility", best.utility())
        .put("chanceOfAnswer", best.chanceOfAnswer());
  }

  @Override
  public List<ReportTable> tables() {
    List<List<String>> rows =
        List.of(
            List.of("give up after", "chance of an answer", "expected gain"),
            List.of(
                NumberText.of(best.leaveAt()) + " ms",
                NumberText.percent(best.chanceOfAnswer()),
                NumberText.of(best.utility())));
    return List.of(
        new ReportTable(
            "Waiting for an answer that is worth " + NumberText.of(benefit), rows, List.of()));
  }
}
