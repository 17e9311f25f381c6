/**
 * Internal. The {@code tactus} command. Results go to standard output, all else to standard error.
 */
@NullMarked
package dev.tactus.cli;

import org.jspecify.annotations.NullMarked;
