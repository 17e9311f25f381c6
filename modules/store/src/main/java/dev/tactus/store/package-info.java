/** Keeps messages through a crash. Start at {@link dev.tactus.store.Store}. */
package dev.tactus.store;
