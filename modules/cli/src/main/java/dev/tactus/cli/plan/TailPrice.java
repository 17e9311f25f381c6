package dev.tactus.cli.plan;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tactus.cli.text.NumberText;
import dev.tactus.faults.Faults;
import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.path.LinkEstimates;
import dev.tactus.sim.Measurement;
import dev.tactus.sim.Simulation;
import java.math.BigDecimal;
import java.util.List;
import java.util.Objects;

/**
 * The lowest c-wait at which the p99 of the wait stays under a limit. The cost function knows only
 * means, so each price is tried on the real protocol, in virtual time.
 *
 * @param perWaitMs that price, or else the one that came closest
 */
record TailPrice(double limitMs, double perWaitMs, double p99Ms, double meanMs, double bytesPerDay)
    implements Analysis {
  /** Prices are tried as 1, 2 and 5 times the powers of ten, in units of c-send. */
  private static final int[] DIGITS = {1, 2, 5};

  private static final int LOWEST_POWER = -4;
  private static final int HIGHEST_POWER = 3;
  private static final int MESSAGES = 10_000;

  /** Large messages take long to simulate, so fewer are, down to this many. */
  private static final int MIN_MESSAGES = 2000;

  private static final long MAX_PAYLOAD_BYTES = 20_000_000;
  private static final int MAX_MESSAGE_BYTES = 100_000;

  /** Rarer messages hardly meet one another, so they are tried at this rate. */
  private static final double MIN_PER_SECOND = 0.2;

  static TailPrice find(AutoInputs inputs, double limitMs) {
    refuseIfHopeless(inputs, limitMs);
    TailPrice closest = null;
    String lastPlan = "";
    for (int step = 0; step <= DIGITS.length * (HIGHEST_POWER - LOWEST_POWER); step++) {
      double price = price(inputs, step);
      var forecast = inputs.forecast(inputs.prices().withPerWaitMs(price));
      boolean last = step == DIGITS.length * (HIGHEST_POWER - LOWEST_POWER);
      // A plan whose mean is over the limit, or that was tried already, is not worth a run.
      if (!last && (forecast.waitMs() > limitMs || forecast.reason().equals(lastPlan))) {
        continue;
      }
      lastPlan = forecast.reason();
      TailPrice tried = measure(inputs, limitMs, price);
      if (tried.isMet()) {
        return tried;
      }
      closest = closest == null || tried.p99Ms() < closest.p99Ms() ? tried : closest;
    }
    return Objects.requireNonNull(closest);
  }

  @Override
  public String key() {
    return "p99";
  }

  @Override
  public JsonNode toJson() {
    ObjectNode json = PlanJson.object().put("limitMs", limitMs).put("met", isMet());
    json.put("cWait", perWaitMs);
    PlanJson.put(json, "p99WaitMs", p99Ms);
    PlanJson.put(json, "meanWaitMs", meanMs);
    return json.put("ipBytesPerDay", bytesPerDay);
  }

  @Override
  public List<ReportTable> tables() {
    List<List<String>> rows =
        List.of(
            List.of("c-wait", "p99 ms", "mean ms", "a day"),
            List.of(
                NumberText.of(perWaitMs),
                NumberText.of(p99Ms),
                NumberText.of(meanMs),
                NumberText.bytes(bytesPerDay)));
    String title =
        (isMet() ? "The cheapest price that keeps" : "No price keeps")
            + " the p99 under %s ms".formatted(NumberText.of(limitMs))
            + (isMet() ? "" : "; this comes closest");
    return List.of(
        new ReportTable(title, rows, List.of("Measured on the real protocol, in virtual time.")));
  }

  private boolean isMet() {
    return p99Ms <= limitMs;
  }

  private static void refuseIfHopeless(AutoInputs inputs, double limitMs) {
    double delayMs = inputs.paper().conditions().delay();
    if (limitMs < delayMs) {
      throw new IllegalArgumentException(
          "--p99 %s ms is shorter than the link's own delay of %s ms"
              .formatted(NumberText.of(limitMs), NumberText.of(delayMs)));
    }
    if (!inputs.isFeasible()) {
      throw new IllegalArgumentException("--p99 needs a link that can carry the load");
    }
    if (inputs.messageBytes() > MAX_MESSAGE_BYTES) {
      throw new IllegalArgumentException(
          "--p99 takes messages of up to 100 kB; try prices for larger ones with simulate --real");
    }
  }

  private static double price(AutoInputs inputs, int step) {

    return BigDecimal.valueOf(DIGITS[step % DIGITS.length])
        .scaleByPowerOfTen(LOWEST_POWER + step / DIGITS.length)
        .multiply(BigDecimal.valueOf(inputs.priceUnit()))
        .doubleValue();
  }

  private static TailPrice measure(AutoInputs inputs, double limitMs, double price) {
    double delayMs = inputs.paper().conditions().delay();
    double perSecond = Math.max(MIN_PER_SECOND, 1000 * inputs.messagesPerMs());
    long fitting = MAX_PAYLOAD_BYTES / Math.max(1, inputs.messageBytes());
    double spanMs = 1000 * Math.max(MIN_MESSAGES, Math.min(MESSAGES, fitting)) / perSecond;
    Faults link =
        Faults.NONE
            .withDelay(Time.duration(delayMs))
            .withLoss(inputs.paper().conditions().lossRate())
            .withRate(inputs.bitsPerSecond())
            .withQueue(Time.duration(Math.max(50, 4 * delayMs)));
    Measurement run;
    try {
      run =
          Simulation.on(link)
              .prices(inputs.prices().withPerWaitMs(price))
              .messagesPerSecond(perSecond)
              .messageBytes(inputs.messageBytes())
              .warmUp(Time.duration(Math.max(spanMs / 4, 60 * delayMs + 500)))
              .duration(Time.duration(Math.max(spanMs, 40 * delayMs + 1)))
              .run();
    } catch (IllegalArgumentException tooLarge) {
      throw new IllegalArgumentException(
          "--p99 cannot simulate this: " + tooLarge.getMessage(), tooLarge);
    }
    double ipBytes = run.bytes() + (double) LinkEstimates.IP_HEADER_BYTES * run.datagrams();
    // A run with more messages than the user has says nothing of the user's bytes.
    double bytesPerMessage =
        1000 * inputs.messagesPerMs() < MIN_PER_SECOND
            ? inputs.forecast(inputs.prices().withPerWaitMs(price)).ipBytes()
            : ipBytes / Math.max(1, run.messages());
    boolean whole = run.undelivered() + run.refused() == 0;
    return new TailPrice(
        limitMs,
        price,
        whole ? run.waitMs(0.99) : Double.POSITIVE_INFINITY,
        run.meanWaitMs(),
        inputs.bytesPerDay(bytesPerMessage));
  }
}
