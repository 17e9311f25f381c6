/** Two services that exchange orders. Internal: copy from them, and do not depend on them. */
@NullMarked
package dev.tactus.examples;

import org.jspecify.annotations.NullMarked;
