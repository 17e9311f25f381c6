/** Internal. Logback's configuration: text or JSON lines, on standard error. */
@NullMarked
package dev.tactus.cli.logging;

import org.jspecify.annotations.NullMarked;
