/** Internal. Runs a node for a command: its shutdown, its input, and the progress of a send. */
@NullMarked
package dev.tactus.cli.node;

import org.jspecify.annotations.NullMarked;
