/** The work that every system is given, and the checks on what arrives. */
@NullMarked
package dev.tactus.bench.load;

import org.jspecify.annotations.NullMarked;
