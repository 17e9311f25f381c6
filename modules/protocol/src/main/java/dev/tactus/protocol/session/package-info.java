/**
 * Internal. Handshakes, keys, and the protection of packets. It knows nothing of what packets hold.
 */
package dev.tactus.protocol.session;
