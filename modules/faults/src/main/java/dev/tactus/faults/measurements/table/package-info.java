/** Internal. Finds a table in a file, and reads probes from its columns. */
package dev.tactus.faults.measurements.table;
