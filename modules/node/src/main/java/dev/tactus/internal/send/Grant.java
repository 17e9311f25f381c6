package dev.tactus.internal.send;

/** Room in a lane, which its holder must release. */
record Grant(Lane lane, long bytes) {}
