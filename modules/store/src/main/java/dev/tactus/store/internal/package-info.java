/**
 * Internal. A running store. One thread, the {@code Clerk}, owns the database and all queues. It
 * works in rounds: it takes what has come in, writes all of it in one transaction, and only then
 * tells anybody. A {@code Line} is one channel's queue in one direction.
 */
package dev.tactus.store.internal;
