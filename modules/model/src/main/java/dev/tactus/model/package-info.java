/**
 * Prices, expected costs and the best heartbeat period, after Chu and Halpern. Start at {@link
 * dev.tactus.model.Situation}.
 *
 * <p>Times are in the paper's rounds, of 1 ms each. Everything here is immutable. The records hold
 * the paper's own quantities, and never gain a component. Later releases may add to an enum.
 */
package dev.tactus.model;
