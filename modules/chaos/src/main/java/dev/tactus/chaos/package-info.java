/** A fault proxy for any UDP traffic. Start at {@link dev.tactus.chaos.ChaosProxy}. */
package dev.tactus.chaos;
