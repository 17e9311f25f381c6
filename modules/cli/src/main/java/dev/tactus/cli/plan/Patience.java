package dev.tactus.cli.plan;

import com.fasterxml.jackson.databind.JsonNode;
import dev.tactus.model.WaitOrLeave;
import java.util.List;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/**
 * The best time to give up on an answer (section 2).
 *
 * @param benefit what the answer is worth
 * @param best the best choice
 */
record Patience(double benefit, WaitOrLeave.Choice best) implements Finding {
  @Override
  public String key() {
    return "waitOrLeave";
  }

  @Override
  public JsonNode toJson() {
    return Json.object()
        .put("benefit", benefit)
        .put("leaveAt", best.leaveAt())
        .put("utility", best.utility())
        .put("chanceOfAnswer", best.chanceOfAnswer());
  }

  @Override
  public List<Section> sections() {
    List<List<String>> rows =
        List.of(
            List.of("give up after", "chance of an answer", "expected gain"),
            List.of(
                Figures.of(best.leaveAt()) + " ms",
                Figures.percent(best.chanceOfAnswer()),
                Figures.of(best.utility())));
    return List.of(
        new Section("Waiting for an answer that is worth " + Figures.of(benefit), rows, List.of()));
  }

  /** Reads one item of {@code --arrivals}. */
  static final class ArrivalConverter implements ITypeConverter<WaitOrLeave.Arrival> {
    @Override
    public WaitOrLeave.Arrival convert(String text) {
      int equals = text.indexOf('=');
      if (equals < 0) {
        throw new TypeConversionException("'" + text + "' is not TIME=CHANCE, such as 20ms=90%");
      }
      return new WaitOrLeave.Arrival(
          new Quantities.Time().convert(text.substring(0, equals)),
          new Quantities.Chance().convert(text.substring(equals + 1)));
    }
  }
}
