/** Plays a scenario on real processes. Internal. */
package dev.tactus.chaos.run;
