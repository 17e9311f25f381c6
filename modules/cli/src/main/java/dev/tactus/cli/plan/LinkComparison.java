package dev.tactus.cli.plan;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tactus.cli.text.NumberText;
import dev.tactus.model.Prices;
import dev.tactus.sim.LinkUsage;
import dev.tactus.sim.Measurement;
import dev.tactus.sim.SimulatedLink;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * What each of the sender's links carried, and how they did together and alone.
 *
 * @param alone a run of the same load over each link, in their order
 */
record LinkComparison(
    List<SimulatedLink> links, Prices prices, Measurement together, List<Measurement> alone) {
  void addTo(ArrayNode json) {
    for (int i = 0; i < links.size(); i++) {
      SimulatedLink link = links.get(i);
      LinkUsage usage = together.links().get(i);
      ObjectNode entry =
          json.addObject()
              .put("name", link.name())
              .put("faults", link.faults().toString())
              .put("cSend", link.prices(prices).perDatagram())
              .put("cByte", link.prices(prices).perByte())
              .put("datagrams", usage.datagrams())
              .put("bytes", usage.bytes());
      PlanJson.put(entry, "sendingCost", usage.sendingCost());
      RealProtocolReport.addFigures(entry.putObject("alone"), alone.get(i));
    }
  }

  void describe(PrintWriter out) {
    for (SimulatedLink link : links) {
      Prices own = link.prices(prices);
      out.println(
          "Link %s, each way: %s; %s per datagram, %s per byte."
              .formatted(
                  link.name(),
                  link.faults().isNone() ? "no faults" : link.faults(),
                  NumberText.of(own.perDatagram()),
                  NumberText.of(own.perByte())));
      link.faults().trace().ifPresent(trace -> out.println("Trace: " + trace.description()));
    }
  }

  void print(PrintWriter out) {
    if (links.size() > 1) {
      usage().print(out);
      comparison().print(out);
    }
  }

  private ReportTable usage() {
    double messages = (double) Math.max(1, together.messages());
    List<List<String>> rows = new ArrayList<>();
    rows.add(List.of("link", "datagrams", "bytes", "cost"));
    for (LinkUsage link : together.links()) {
      rows.add(
          List.of(
              link.name(),
              NumberText.of(link.datagrams() / messages),
              NumberText.of(link.bytes() / messages),
              NumberText.of(link.sendingCost() / messages)));
    }
    return new ReportTable("What each link carried for one message, both ways", rows, List.of());
  }

  private ReportTable comparison() {
    List<List<String>> rows = new ArrayList<>();
    List<String> notes = new ArrayList<>();
    rows.add(List.of("for each message", "mean wait ms", "p99 wait ms", "bytes", "cost"));
    rows.add(row("together", together));
    for (int i = 0; i < links.size(); i++) {
      String name = links.get(i).name() + " alone";
      rows.add(row(name, alone.get(i)));
      if (alone.get(i).undelivered() + alone.get(i).refused() > 0) {
        notes.add(name + " did not deliver all of the load, so its true cost is higher.");
      }
    }
    notes.add(verdict());
    return new ReportTable("The links together, and each alone", rows, notes);
  }

  private String verdict() {
    int best =
        IntStream.range(0, links.size())
            .boxed()
            .min(Comparator.comparingDouble(i -> alone.get(i).costPerMessage()))
            .orElseThrow();
    double saved = alone.get(best).costPerMessage() - together.costPerMessage();
    return "Together they cost %s %s for each message than %s, the cheapest alone."
        .formatted(
            NumberText.of(Math.abs(saved)), saved < 0 ? "more" : "less", links.get(best).name());
  }

  private static List<String> row(String name, Measurement run) {
    return List.of(
        name,
        NumberText.of(run.meanWaitMs()),
        NumberText.of(run.waitMs(0.99)),
        NumberText.of(run.bytes() / (double) Math.max(1, run.messages())),
        NumberText.of(run.costPerMessage()));
  }
}
