/**
 * Hosts, applications and links in virtual time, on one thread. A seed decides everything, and a
 * checker watches every run. Start from {@link dev.tactus.sim.world.World}. Internal.
 */
package dev.tactus.sim.world;
