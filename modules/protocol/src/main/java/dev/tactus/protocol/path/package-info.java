/**
 * Internal. Acks, round-trip time, loss detection, congestion control, MTU discovery and path
 * validation. The layers above attach a {@code FrameListener} to a frame, and learn whether it was
 * acked or lost. Start at {@code Path}.
 */
package dev.tactus.protocol.path;
