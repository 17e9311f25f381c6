/** Each system under test, at its best settings. */
@NullMarked
package dev.tactus.bench.systems;

import org.jspecify.annotations.NullMarked;
