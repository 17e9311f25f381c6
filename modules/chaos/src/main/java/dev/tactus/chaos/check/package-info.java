/** Internal. Checks histories against the guarantees. It uses no class of the protocol. */
package dev.tactus.chaos.check;
