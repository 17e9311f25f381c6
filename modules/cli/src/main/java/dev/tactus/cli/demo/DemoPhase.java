package dev.tactus.cli.demo;

/**
 * One phase, as the sender's ledger showed it at the end.
 *
 * @param link the faults, in words
 * @param costPerMessage of this phase alone
 * @param worstWaitMs the longest that a message of this phase took to reach its handler
 */
public record DemoPhase(
    String name,
    String link,
    long sent,
    double oneWayDelayMs,
    double lossOut,
    double requestedHeartbeatMs,
    double costPerMessage,
    double worstWaitMs,
    String reason) {}
