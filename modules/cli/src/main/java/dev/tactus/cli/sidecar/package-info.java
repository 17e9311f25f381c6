/** Internal. The {@code sidecar} and {@code status} commands, and the config file. */
@NullMarked
package dev.tactus.cli.sidecar;

import org.jspecify.annotations.NullMarked;
