/** Internal. The networks that a scenario can run on. */
package dev.tactus.chaos.net;
