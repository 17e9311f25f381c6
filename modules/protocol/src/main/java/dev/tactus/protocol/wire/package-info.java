/**
 * Internal. The bytes: numbers, frames and the datagram's envelope, as docs/wire.md states them.
 */
package dev.tactus.protocol.wire;
