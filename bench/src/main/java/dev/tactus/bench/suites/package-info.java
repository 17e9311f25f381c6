/** What is measured, and the targets that it is held to. */
@NullMarked
package dev.tactus.bench.suites;

import org.jspecify.annotations.NullMarked;
