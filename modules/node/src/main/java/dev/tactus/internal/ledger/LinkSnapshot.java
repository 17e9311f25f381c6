package dev.tactus.internal.ledger;

import dev.tactus.LinkStats;
import dev.tactus.protocol.api.LinkReport;
import java.util.OptionalLong;

/** The endpoint's report of a link, under the public names. */
record LinkSnapshot(LinkReport report) implements LinkStats {
  @Override
  public String name() {
    return report.name();
  }

  @Override
  public boolean up() {
    return report.up();
  }

  @Override
  public OptionalLong budgetBytes() {
    return BudgetFigure.BYTES.of(report.budget());
  }

  @Override
  public OptionalLong budgetPeriodMs() {
    return BudgetFigure.PERIOD_MS.of(report.budget());
  }

  @Override
  public OptionalLong budgetSpentBytes() {
    return BudgetFigure.SPENT_BYTES.of(report.budget());
  }

  @Override
  public OptionalLong budgetForecastBytes() {
    return BudgetFigure.FORECAST_BYTES.of(report.budget());
  }

  @Override
  public OptionalLong budgetAheadBytes() {
    return BudgetFigure.AHEAD_BYTES.of(report.budget());
  }

  @Override
  public String toString() {
    return LedgerJson.of(this);
  }
}
