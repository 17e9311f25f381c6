/**
 * Seeded link faults. {@link dev.tactus.faults.Faults} describes them, and a {@link
 * dev.tactus.faults.FaultyLink} plays them.
 */
package dev.tactus.faults;
