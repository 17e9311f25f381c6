/** Internal. Assembles, starts and stops a node. */
package dev.tactus.internal;
