/**
 * Internal. A running store. One thread, the {@code StoreWriter}, owns the database and a {@code
 * DurableQueue} for each channel and direction. It works in rounds: it takes all commands, writes
 * them in one group commit, and only then reports outcomes. A class that names no threads is for
 * the writer alone.
 */
package dev.tactus.store.internal;
