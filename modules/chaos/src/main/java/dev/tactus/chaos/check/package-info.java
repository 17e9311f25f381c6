/** Judges histories, knowing nothing of the protocol. Internal. */
package dev.tactus.chaos.check;
