/**
 * The library. Start at {@link dev.tactus.Node}.
 *
 * <p>Of the interfaces here, implement only those marked as functional. The others gain methods in
 * later releases.
 */
package dev.tactus;
