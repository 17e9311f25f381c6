package dev.tactus.protocol.api;

import org.jspecify.annotations.Nullable;

/**
 * How one of a node's links stands.
 *
 * @param up whether the node can send through it, as far as its driver knows
 */
public record LinkReport(String name, boolean up, @Nullable BudgetReport budget) {}
