/**
 * Internal. Checks a history against the seven guarantees. It sees what applications and the wire
 * see, and uses no class of the protocol, so that it cannot share a mistake with it.
 */
package dev.tactus.sim.check;
