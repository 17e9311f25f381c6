package dev.tactus.cli.plan;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tactus.cli.text.NumberText;
import dev.tactus.faults.Faults;
import dev.tactus.faults.Trace;
import dev.tactus.model.Prices;
import dev.tactus.sim.Measurement;
import dev.tactus.sim.SimulatedLink;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What the real protocol did in virtual time.
 *
 * @param setup what it ran on
 * @param duration the virtual time measured
 * @param measured what was counted from outside
 * @param alone the same for each of the setup's named links on its own
 */
public record RealProtocolReport(
    Setup setup, Duration duration, Measurement measured, List<Measurement> alone) {
  public ObjectNode toJson() {
    ObjectNode json = PlanJson.object();
    ObjectNode inputs = json.putObject("inputs");
    if (setup.link() != null) {
      inputs.put("faults", setup.link().toString());
    }
    inputs
        .put("messagesPerSecond", setup.messagesPerSecond())
        .put("messageBytes", setup.size())
        .put("durationMs", duration.toMillis())
        .put("strategy", setup.strategy())
        .put("cSend", setup.prices().perDatagram())
        .put("cByte", setup.prices().perByte())
        .put("cWait", setup.prices().perWaitMs());
    addFigures(json.putObject("real"), measured);
    if (setup.link() == null) {
      comparison().addTo(json.putArray("links"));
    }
    return json.put("seed", setup.seed());
  }

  static void addFigures(ObjectNode real, Measurement measured) {
    real.put("messages", measured.messages())
        .put("undelivered", measured.undelivered())
        .put("refused", measured.refused())
        .put("datagrams", measured.datagrams())
        .put("bytes", measured.bytes())
        .put("repairBytes", measured.repairBytes())
        .put("datagramsRecovered", measured.datagramsRecovered());
    PlanJson.put(real, "meanWaitMs", measured.meanWaitMs());
    PlanJson.put(real, "p50WaitMs", measured.waitMs(0.5));
    PlanJson.put(real, "p99WaitMs", measured.waitMs(0.99));
    PlanJson.put(real, "costPerMessage", measured.costPerMessage());
    PlanJson.put(real, "predictedCostPerMessage", measured.predictedCostPerMessage());
    PlanJson.put(real, "requestedHeartbeatMs", measured.requestedHeartbeatMs());
    real.put("reason", measured.reason());
  }

  public void print(PrintWriter out) {
    Prices prices = setup.prices();
    Faults link = setup.link();
    if (link != null) {
      out.println("Link, each way: " + (link.isNone() ? "no faults" : link));
      link.trace().ifPresent(trace -> out.println("Trace: " + trace.description()));
    }
    comparison().describe(out);
    out.println(
        "Load: %s messages/s of %s bytes, with %s."
            .formatted(NumberText.of(setup.messagesPerSecond()), setup.size(), setup.strategy()));
    out.println(
        "Prices: %s per datagram, %s per byte, %s per ms of waiting."
            .formatted(
                NumberText.of(prices.perDatagram()),
                NumberText.of(prices.perByte()),
                NumberText.of(prices.perWaitMs())));
    out.println();
    table().print(out);
    comparison().print(out);
    out.println(measured.reason());
  }

  private LinkComparison comparison() {
    return new LinkComparison(setup.links(), setup.prices(), measured, alone);
  }

  private ReportTable table() {
    double messages = (double) Math.max(1, measured.messages());
    List<List<String>> rows =
        List.of(
            List.of("for each message", ""),
            List.of("datagrams, both ways", NumberText.of(measured.datagrams() / messages)),
            List.of("bytes", NumberText.of(measured.bytes() / messages)),
            List.of("bytes of coded repair", NumberText.of(measured.repairBytes() / messages)),
            List.of("datagrams recovered", NumberText.of(measured.datagramsRecovered() / messages)),
            List.of("mean wait, ms", NumberText.of(measured.meanWaitMs())),
            List.of("median wait, ms", NumberText.of(measured.waitMs(0.5))),
            List.of("p99 wait, ms", NumberText.of(measured.waitMs(0.99))),
            List.of("cost", NumberText.of(measured.costPerMessage())),
            List.of("predicted cost", NumberText.of(measured.predictedCostPerMessage())));
    List<String> notes = new ArrayList<>();
    if (measured.undelivered() > 0) {
      notes.add(
          measured.undelivered() + " had not arrived at the end, so the true cost is higher.");
    }
    if (measured.refused() > 0) {
      notes.add(
          measured.refused()
              + " more were refused by backpressure: the link cannot carry this load.");
    }
    Stream.concat(
            Stream.ofNullable(setup.link()), setup.links().stream().map(SimulatedLink::faults))
        .flatMap(faults -> faults.trace().stream())
        .max(Comparator.comparing(Trace::duration))
        .filter(trace -> trace.duration().compareTo(duration) > 0)
        .ifPresent(
            trace ->
                notes.add(
                    "Only %s s of the trace's %s s were measured. A lower --rate allows a longer --duration."
                        .formatted(duration.toSeconds(), trace.duration().toSeconds())));
    String title =
        measured.messages() + " messages through the real protocol, from seed " + setup.seed();
    return new ReportTable(title, rows, notes);
  }

  /** The sender has either the one link without a name, or named ones. */
  public record Setup(
      @Nullable Faults link,
      List<SimulatedLink> links,
      double messagesPerSecond,
      int size,
      String strategy,
      Prices prices,
      long seed) {}
}
