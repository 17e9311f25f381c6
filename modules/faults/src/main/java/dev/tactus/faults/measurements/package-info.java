/**
 * Internal. Reads users' measurements of a link: saved ping output, and tables of round-trip times.
 * Start at {@link dev.tactus.faults.measurements.MeasurementReader}.
 */
package dev.tactus.faults.measurements;
