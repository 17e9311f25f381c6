/** Results, and their tables and plots. */
@NullMarked
package dev.tactus.bench.report;

import org.jspecify.annotations.NullMarked;
