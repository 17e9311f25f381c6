/**
 * Internal. What happens to packets on their way: acks, round trip, loss, congestion, datagram size
 * and the peer's address. The layers above load packets with {@code FrameListener}, and learn its
 * fate.
 */
package dev.tactus.protocol.path;
