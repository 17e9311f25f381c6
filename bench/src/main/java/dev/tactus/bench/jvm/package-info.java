/** The child JVMs that do the measured work, and remote calls into them. */
@NullMarked
package dev.tactus.bench.jvm;

import org.jspecify.annotations.NullMarked;
