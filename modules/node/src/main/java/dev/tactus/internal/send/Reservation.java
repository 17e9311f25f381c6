package dev.tactus.internal.send;

/**
 * Room in a lane, which its holder must release.
 *
 * @param lanes how many lanes toward that peer were in use, with this one
 */
record Reservation(ChannelAccount lane, long bytes, int lanes) {}
