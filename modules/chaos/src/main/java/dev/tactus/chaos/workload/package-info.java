/** A node under load that writes its history. Internal. */
package dev.tactus.chaos.workload;
