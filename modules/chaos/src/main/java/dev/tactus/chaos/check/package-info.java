/** Internal. Judges histories, knowing nothing of the protocol. */
package dev.tactus.chaos.check;
