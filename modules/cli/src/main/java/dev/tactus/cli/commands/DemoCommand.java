package dev.tactus.cli.commands;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.tactus.cli.demo.DeliveryCounter;
import dev.tactus.cli.demo.DemoPhase;
import dev.tactus.cli.demo.DemoScenario;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** Runs the demonstration, and prints each phase as it ends. */
@Command(
    name = "demo",
    description = "Runs two nodes on real sockets through loss, outages and restarts.",
    footer = {"%nExamples:", "  tactus demo", "  tactus demo --json"})
public final class DemoCommand implements Callable<Integer> {
  /**
   * The result, under its JSON keys.
   *
   * @param delivered distinct messages
   * @param redelivered repeats after a restart, which were marked as such
   * @param duplicates repeats that were not marked
   */
  public record Result(
      long sent,
      long delivered,
      long lost,
      long outOfOrder,
      long redelivered,
      long duplicates,
      List<DemoPhase> phases) {}

  @Spec private CommandSpec spec;

  @Option(names = "--json", description = "Prints the result as JSON.")
  private boolean json;

  @Override
  public Integer call() throws IOException, InterruptedException {
    PrintWriter out = spec.commandLine().getOut();
    Result result = run(json ? spec.commandLine().getErr() : out);
    if (json) {
      out.println(new ObjectMapper().writeValueAsString(result));
    } else {
      out.printf(
          "%d sent, %d delivered, %d lost, %d out of order. After the restarts, %d came again,"
              + " marked as possibly seen.%n",
          result.sent(),
          result.delivered(),
          result.lost(),
          result.outOfOrder(),
          result.redelivered());
    }
    out.flush();
    if (result.lost() + result.outOfOrder() + result.duplicates() > 0) {
      throw new IOException("messages were lost, out of order, or repeated without a mark");
    }
    return ExitCode.OK;
  }

  private static Result run(PrintWriter progress) throws IOException, InterruptedException {
    progress.printf(
        "alice sends bob %d messages a second over UDP. A datagram costs 1, and so does%n"
            + "one message waiting 1 ms. Tactus measures the link and picks the cheapest plan.%n%n",
        DemoScenario.MESSAGES_PER_SECOND);
    progress.flush();
    DeliveryCounter deliveries = new DeliveryCounter();
    List<DemoPhase> phases = new ArrayList<>();
    long sent;
    try (DemoScenario scenario = new DemoScenario(deliveries)) {
      scenario.run(
          phase -> {
            phases.add(phase);
            print(phase, progress);
          });
      sent = scenario.sent();
    }
    return new Result(
        sent,
        deliveries.distinct(),
        sent - deliveries.distinct(),
        deliveries.outOfOrder(),
        deliveries.markedRepeats(),
        deliveries.unmarkedRepeats(),
        phases);
  }

  private static void print(DemoPhase phase, PrintWriter out) {
    out.printf(
        Locale.ROOT,
        "%-8s %s%n"
            + "  measured   %.1f ms one way, %.0f%% loss%n"
            + "  heartbeat  every %.0f ms%n"
            + "  plan       %s%n"
            + "  worst wait %.0f ms%n"
            + "  cost       %.1f a message%n%n",
        phase.name(),
        phase.link(),
        phase.oneWayDelayMs(),
        100 * phase.lossOut(),
        phase.requestedHeartbeatMs(),
        phase.reason(),
        phase.worstWaitMs(),
        phase.costPerMessage());
    out.flush();
  }
}
