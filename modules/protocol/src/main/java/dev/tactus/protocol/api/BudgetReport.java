package dev.tactus.protocol.api;

/**
 * How a node's budget stands, in IP bytes.
 *
 * @param spentBytes in the last period
 * @param forecastBytes what a period will take at the recent rate, which the budget caps
 * @param aheadBytes how far spending is ahead of its pace
 */
public record BudgetReport(
    BudgetTerms terms, long spentBytes, long forecastBytes, long aheadBytes) {}
