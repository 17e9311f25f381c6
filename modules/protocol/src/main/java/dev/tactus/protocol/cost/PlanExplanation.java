package dev.tactus.protocol.cost;

import dev.tactus.protocol.api.ChannelPolicy;
import dev.tactus.protocol.api.Time;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** Says in one sentence what the plan is, and why. */
final class PlanExplanation {
  private PlanExplanation() {}

  static String of(
      ChannelPolicy policy,
      PlanInputs inputs,
      SendPlan plan,
      boolean pinned,
      boolean full,
      boolean budgeted) {
    String period = String.format(Locale.ROOT, "%.0f ms", Time.toMs(plan.periodNs()));
    if (inputs.load().rate() == 0) {
      return "There is nothing to send.";
    }
    String verdict = pinned ? ", as pinned." : ", which costs least.";
    return grounds(inputs)
        + switch (policy.strategy()) {
          case AUTO ->
              parameters(plan.parameters(), inputs.link().decodes())
                  + limit(policy, inputs, plan.parameters(), full, budgeted)
                  + ".";
          case HEARTBEAT -> "messages leave on heartbeats, every " + period + verdict;
          case SENDER -> "messages are repeated every " + period + verdict;
          case RECEIVER -> "the peer requests messages every " + period + verdict;
          case RECEIVER_HEARTBEAT -> "the peer requests on heartbeats, every " + period + verdict;
        };
  }

  /** The same for what {@code auto} would do on a link that is not full, without a budget. */
  static String of(ChannelPolicy policy, PlanInputs inputs, SendParameters parameters) {
    return grounds(inputs)
        + parameters(parameters, inputs.link().decodes())
        + limit(policy, inputs, parameters, false, false)
        + ".";
  }

  private static String grounds(PlanInputs inputs) {
    return String.format(
        Locale.ROOT,
        "With %.1f%% loss, %.1f ms each way and %.3g messages/s, ",
        100 * inputs.link().lossOut(),
        inputs.link().delayMs(),
        1000 * inputs.load().rate());
  }

  private static String parameters(SendParameters parameters, boolean coded) {
    List<String> steps = new ArrayList<>();
    steps.add(
        parameters.batch() == 1 ? "send at once" : "batch " + parameters.batch() + " messages");
    RepairParameters repair = parameters.repair();
    String apart = repair.spacingMs() == 0 ? "" : " " + (int) repair.spacingMs() + " ms apart";
    if (repair.packets() > 0 && coded) {
      String unit = parameters.batch() == 1 ? "message" : "batch";
      String units = parameters.batch() == 1 ? "messages" : "batches";
      String block = repair.block() == 1 ? "each " + unit : "every " + repair.block() + " " + units;
      String datagrams = repair.packets() == 1 ? "1 datagram" : repair.packets() + " datagrams";
      steps.add("follow " + block + " with " + datagrams + " of coded repair" + apart);
    } else if (repair.packets() > 0) {
      steps.add("send " + (1 + repair.packets()) + " copies of each datagram" + apart);
    }
    if (repair.piggybacked() > 0) {
      String earlier =
          repair.piggybacked() == 1
              ? "1 earlier datagram"
              : repair.piggybacked() + " earlier datagrams";
      steps.add("add coded repair for any " + earlier + " to each new one");
    }
    String acks =
        parameters.ackDelayMs() == 0
            ? "ask for immediate acks"
            : String.format(Locale.ROOT, "let acks wait up to %.0f ms", parameters.ackDelayMs());
    return "it costs least to "
        + String.join(", ", steps)
        + (steps.size() > 1 ? ", and " : " and ")
        + acks;
  }

  /**
   * The link limits a plan if a link without a limit would get more redundancy or smaller batches.
   */
  private static String limit(
      ChannelPolicy policy,
      PlanInputs inputs,
      SendParameters parameters,
      boolean full,
      boolean budgeted) {
    if (full) {
      return ", as the link is full";
    }
    PlanInputs.Capacity capacity = inputs.capacity();
    if (capacity.msPerByte() > 0 || capacity.scarcity() > 0) {
      SendParameters free =
          ParameterSearch.choose(inputs.unlimited(), policy.fixed(), parameters, 0);
      double forgone =
          new CostFunction(inputs, free).redundancy()
              - new CostFunction(inputs, parameters).redundancy();
      if (forgone > 0 || free.batch() < parameters.batch()) {
        if (budgeted && capacity.scarcity() > capacity.msPerByte()) {
          return ", as spending is ahead of the budget";
        }
        return capacity.scarcity() > capacity.msPerByte()
            ? ", as the link is congested"
            : String.format(
                Locale.ROOT,
                ", as the link carries only %.0f kbit/s",
                Byte.SIZE / capacity.msPerByte());
      }
    }
    return inputs.load().closedLoop() ? ", as each send waits for the one before" : "";
  }
}
