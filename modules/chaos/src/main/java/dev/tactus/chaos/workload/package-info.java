/** Internal. A node under load that writes its history. */
package dev.tactus.chaos.workload;
