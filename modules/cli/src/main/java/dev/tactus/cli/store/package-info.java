/** Internal. The {@code store} command, which shows and checks a folder. */
@NullMarked
package dev.tactus.cli.store;

import org.jspecify.annotations.NullMarked;
