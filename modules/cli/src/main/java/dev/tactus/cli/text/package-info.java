/** Internal. Parses and formats sizes, numbers and tables. */
@NullMarked
package dev.tactus.cli.text;

import org.jspecify.annotations.NullMarked;
