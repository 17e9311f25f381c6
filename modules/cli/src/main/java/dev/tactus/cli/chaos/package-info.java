/** Internal. The chaos commands: the fault proxy, scenarios, workloads and the checker. */
package dev.tactus.cli.chaos;
