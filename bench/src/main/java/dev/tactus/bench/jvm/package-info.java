/** JVMs that do the measured work, and calls into them. */
@NullMarked
package dev.tactus.bench.jvm;

import org.jspecify.annotations.NullMarked;
