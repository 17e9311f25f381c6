/** Internal. What a run leaves behind for people and for CI. */
package dev.tactus.chaos.report;
