/** The benchmark's command, and the rig on which its suites run. */
@NullMarked
package dev.tactus.bench;

import org.jspecify.annotations.NullMarked;
