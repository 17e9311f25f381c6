/** Internal. Scenarios, and their YAML form. */
package dev.tactus.chaos.scenario;
