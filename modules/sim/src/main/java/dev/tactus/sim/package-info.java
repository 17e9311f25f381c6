/** What-ifs on the real protocol: see {@link dev.tactus.sim.Simulation}. */
package dev.tactus.sim;
