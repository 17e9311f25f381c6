package dev.tactus.internal.ledger;

import dev.tactus.protocol.api.BudgetReport;
import dev.tactus.protocol.api.Time;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** One figure of a node's or a link's budget. */
enum BudgetFigure {
  BYTES,
  PERIOD_MS,
  SPENT_BYTES,
  FORECAST_BYTES,
  AHEAD_BYTES;

  OptionalLong of(@Nullable BudgetReport budget) {
    if (budget == null) {
      return OptionalLong.empty();
    }
    return OptionalLong.of(
        switch (this) {
          case BYTES -> budget.terms().bytes();
          case PERIOD_MS -> budget.terms().periodNs() / Time.MILLISECOND;
          case SPENT_BYTES -> budget.spentBytes();
          case FORECAST_BYTES -> budget.forecastBytes();
          case AHEAD_BYTES -> budget.aheadBytes();
        });
  }
}
