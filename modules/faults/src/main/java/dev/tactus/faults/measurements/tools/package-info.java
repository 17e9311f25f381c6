/** Internal. Reads what ping, fping, mtr and irtt print. */
package dev.tactus.faults.measurements.tools;
