package dev.tactus.cli.plan;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tactus.faults.Faults;
import dev.tactus.model.Prices;
import dev.tactus.sim.Measurement;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;

/**
 * What the real protocol did in virtual time.
 *
 * @param setup what it ran on
 * @param measured what was counted from outside
 */
record RealRun(Setup setup, Measurement measured) {
  ObjectNode toJson() {
    ObjectNode answer = Json.object();
    answer
        .putObject("inputs")
        .put("faults", setup.link().toString())
        .put("messagesPerSecond", setup.messagesPerSecond())
        .put("messageBytes", setup.size())
        .put("strategy", setup.strategy())
        .put("cSend", setup.prices().perDatagram())
        .put("cByte", setup.prices().perByte())
        .put("cWait", setup.prices().perWaitMs());
    ObjectNode real =
        answer
            .putObject("real")
            .put("messages", measured.messages())
            .put("undelivered", measured.undelivered())
            .put("refused", measured.refused())
            .put("datagrams", measured.datagrams())
            .put("bytes", measured.bytes());
    Json.put(real, "meanWaitMs", measured.meanWaitMs());
    Json.put(real, "p50WaitMs", measured.waitMs(0.5));
    Json.put(real, "p99WaitMs", measured.waitMs(0.99));
    Json.put(real, "costPerMessage", measured.costPerMessage());
    Json.put(real, "predictedCostPerMessage", measured.predictedCostPerMessage());
    Json.put(real, "requestedHeartbeatMs", measured.requestedHeartbeatMs());
    real.put("reason", measured.reason());
    return answer.put("seed", setup.seed());
  }

  void print(PrintWriter out) {
    Prices prices = setup.prices();
    out.println("Link, each way: " + (setup.link().isNone() ? "no faults" : setup.link()));
    out.println(
        "Load: %s messages/s of %s bytes, with %s."
            .formatted(Figures.of(setup.messagesPerSecond()), setup.size(), setup.strategy()));
    out.println(
        "Prices: %s per datagram, %s per byte, %s per ms of waiting."
            .formatted(
                Figures.of(prices.perDatagram()),
                Figures.of(prices.perByte()),
                Figures.of(prices.perWaitMs())));
    out.println();
    section().print(out);
    out.println(measured.reason());
  }

  private Section section() {
    double messages = (double) Math.max(1, measured.messages());
    List<List<String>> rows =
        List.of(
            List.of("for each message", ""),
            List.of("datagrams, both ways", Figures.of(measured.datagrams() / messages)),
            List.of("bytes", Figures.of(measured.bytes() / messages)),
            List.of("mean wait, ms", Figures.of(measured.meanWaitMs())),
            List.of("median wait, ms", Figures.of(measured.waitMs(0.5))),
            List.of("p99 wait, ms", Figures.of(measured.waitMs(0.99))),
            List.of("cost", Figures.of(measured.costPerMessage())),
            List.of("predicted cost", Figures.of(measured.predictedCostPerMessage())));
    List<String> notes = new ArrayList<>();
    if (measured.undelivered() > 0) {
      notes.add(measured.undelivered() + " had not come at the end, so the true cost is higher.");
    }
    if (measured.refused() > 0) {
      notes.add(measured.refused() + " more were pushed back: the link cannot carry this load.");
    }
    String title =
        measured.messages() + " messages through the real protocol, from seed " + setup.seed();
    return new Section(title, rows, notes);
  }

  record Setup(
      Faults link, double messagesPerSecond, int size, String strategy, Prices prices, long seed) {}
}
