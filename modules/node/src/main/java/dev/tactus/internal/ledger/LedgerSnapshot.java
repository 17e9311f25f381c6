package dev.tactus.internal.ledger;

import dev.tactus.Ledger;
import dev.tactus.LinkStats;
import dev.tactus.PeerLedger;
import dev.tactus.protocol.api.BudgetReport;
import java.util.Map;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** The ledger at one moment. */
record LedgerSnapshot(
    Map<String, PeerLedger> peers,
    Map<String, LinkStats> links,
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
    return BudgetFigure.BYTES.of(budget);
  }

  @Override
  public OptionalLong budgetPeriodMs() {
    return BudgetFigure.PERIOD_MS.of(budget);
  }

  @Override
  public OptionalLong budgetSpentBytes() {
    return BudgetFigure.SPENT_BYTES.of(budget);
  }

  @Override
  public OptionalLong budgetForecastBytes() {
    return BudgetFigure.FORECAST_BYTES.of(budget);
  }

  @Override
  public OptionalLong budgetAheadBytes() {
    return BudgetFigure.AHEAD_BYTES.of(budget);
  }

  @Override
  public String toJson() {
    return LedgerJson.of(this);
  }

  @Override
  public String toString() {
    return toJson();
  }
}
