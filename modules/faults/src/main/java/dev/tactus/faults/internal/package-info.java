/** Internal. Reads what users type and save, for every module that takes their input. */
package dev.tactus.faults.internal;
