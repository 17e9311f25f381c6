/** Internal. The settings of a node and a sidecar, from flags, variables and the config file. */
@NullMarked
package dev.tactus.cli.config;

import org.jspecify.annotations.NullMarked;
