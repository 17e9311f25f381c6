/** The suite of messages that are stored on disk. */
@NullMarked
package dev.tactus.bench.suites.durable;

import org.jspecify.annotations.NullMarked;
