/**
 * Internal. The endpoint, and the peers and connections that join the layers. From the bottom,
 * those are {@code wire}, {@code session}, {@code path}, {@code heartbeat} and {@code sr}; {@code
 * cost} stands beside them.
 */
package dev.tactus.protocol;
