/** The benchmark's command. */
@NullMarked
package dev.tactus.bench;

import org.jspecify.annotations.NullMarked;
