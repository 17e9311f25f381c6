/** Internal. Reads saved ping output and tables of round trips. */
package dev.tactus.faults.trace;
