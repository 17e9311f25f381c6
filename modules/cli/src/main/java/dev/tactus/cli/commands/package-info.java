/**
 * Internal. One picocli class for each command. A command parses its flags, calls another package,
 * and prints.
 */
@NullMarked
package dev.tactus.cli.commands;

import org.jspecify.annotations.NullMarked;
