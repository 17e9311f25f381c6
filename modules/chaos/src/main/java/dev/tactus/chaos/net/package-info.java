/** The networks that a scenario can run on. Internal. */
package dev.tactus.chaos.net;
