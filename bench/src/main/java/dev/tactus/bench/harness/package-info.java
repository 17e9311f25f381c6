/** Runs a suite: its trials, its JVMs and its network, and removes them afterwards. */
@NullMarked
package dev.tactus.bench.harness;

import org.jspecify.annotations.NullMarked;
