/** Internal. Lets the sidecar keep its clients' idempotency keys in the node's store. */
package dev.tactus.internal.idempotency;
