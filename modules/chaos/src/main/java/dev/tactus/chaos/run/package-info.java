/** Internal. Runs a scenario on real processes. */
package dev.tactus.chaos.run;
