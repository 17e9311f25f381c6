/** Figures, and the tables and plots made of them. */
@NullMarked
package dev.tactus.bench.report;

import org.jspecify.annotations.NullMarked;
