/** Internal. Launches a sidecar, reloads its config, and queries its status. */
@NullMarked
package dev.tactus.cli.sidecar;

import org.jspecify.annotations.NullMarked;
