/** What a run leaves behind for people and for CI. Internal. */
package dev.tactus.chaos.report;
