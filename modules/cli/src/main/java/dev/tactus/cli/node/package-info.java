/** Internal. The commands that run a node, and the flags that they share. */
package dev.tactus.cli.node;
