/**
 * Internal. Reads users' measurements of a link: what ping and its kin print, and tables of round
 * trips. Start at {@link dev.tactus.faults.measurements.MeasurementReader}.
 */
package dev.tactus.faults.measurements;
