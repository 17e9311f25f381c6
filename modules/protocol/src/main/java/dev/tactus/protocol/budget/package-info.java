/**
 * Internal. Keeps the traffic of a link within a budget, by a price that rises when spending runs
 * ahead of its pace. {@code docs/budget.md} gives the reasons.
 */
package dev.tactus.protocol.budget;
