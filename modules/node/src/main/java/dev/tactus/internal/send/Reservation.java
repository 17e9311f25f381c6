package dev.tactus.internal.send;

/**
 * Room on a channel, which its holder must release.
 *
 * @param channels how many channels toward that peer were in use, including this one
 */
record Reservation(ChannelAccount account, long bytes, int channels) {}
