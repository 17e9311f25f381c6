/**
 * Internal. Reads users' measurements of a link for {@code plan --from}: ping output, traces and
 * ledger reports.
 */
@NullMarked
package dev.tactus.cli.measurements;

import org.jspecify.annotations.NullMarked;
