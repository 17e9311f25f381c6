/** Internal. Formats the inspection of a store. */
@NullMarked
package dev.tactus.cli.store;

import org.jspecify.annotations.NullMarked;
