/** Scenarios, and their YAML form. Internal. */
package dev.tactus.chaos.scenario;
