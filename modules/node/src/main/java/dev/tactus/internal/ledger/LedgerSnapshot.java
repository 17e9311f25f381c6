package dev.tactus.internal.ledger;

import dev.tactus.Ledger;
import dev.tactus.PeerLedger;
import dev.tactus.protocol.api.BudgetReport;
import dev.tactus.protocol.api.Time;
import java.util.Map;
import java.util.OptionalLong;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/** The ledger at one moment. */
record LedgerSnapshot(
    Map<String, PeerLedger> peers,
    Map<String, Long> datagramsDropped,
    String transport,
    int receiveBufferBytes,
    int sendBufferBytes,
    boolean segmentationOffload,
    long sendErrors,
    @Nullable BudgetReport budget)
    implements Ledger {

  @Override
  public OptionalLong budgetBytes() {
    return ofBudget(report -> report.terms().bytes());
  }

  @Override
  public OptionalLong budgetPeriodMs() {
    return ofBudget(report -> report.terms().periodNs() / Time.MILLISECOND);
  }

  @Override
  public OptionalLong budgetSpentBytes() {
    return ofBudget(BudgetReport::spentBytes);
  }

  @Override
  public OptionalLong budgetForecastBytes() {
    return ofBudget(BudgetReport::forecastBytes);
  }

  @Override
  public OptionalLong budgetAheadBytes() {
    return ofBudget(BudgetReport::aheadBytes);
  }

  @Override
  public String toJson() {
    return LedgerJson.of(this);
  }

  @Override
  public String toString() {
    return toJson();
  }

  private OptionalLong ofBudget(ToLongFunction<BudgetReport> figure) {
    return budget == null ? OptionalLong.empty() : OptionalLong.of(figure.applyAsLong(budget));
  }
}
