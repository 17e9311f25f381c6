/** Internal. The reports of a run: text, JSON, HTML and JUnit XML. */
package dev.tactus.chaos.report;
