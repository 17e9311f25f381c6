/**
 * Internal. Hosts, applications and links in virtual time, on one thread. A seed decides
 * everything, and a checker watches every run. Start from {@link dev.tactus.sim.world.World}.
 */
package dev.tactus.sim.world;
