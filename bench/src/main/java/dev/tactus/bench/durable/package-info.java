/** Messages that are kept on disk. */
@NullMarked
package dev.tactus.bench.durable;

import org.jspecify.annotations.NullMarked;
