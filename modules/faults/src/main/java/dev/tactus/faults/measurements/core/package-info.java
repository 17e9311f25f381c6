/** Internal. The lines that every reader of measurements takes, and the probes that it gives. */
package dev.tactus.faults.measurements.core;
