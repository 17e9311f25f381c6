/**
 * Internal. The paper's send-receive (SR) layer: messages in channels, over the packets of a path.
 * This package holds what {@code send} and {@code receive} share. The paper's protocols are in
 * {@code strategy}.
 *
 * <p>A {@code PeerOutbox} and a {@code PeerInbox} last as long as the peer is known, and identify
 * messages by sequence. A {@code SessionSender} and a {@code SessionReceiver} last for one session.
 * They lay each channel out as a stream, in which a message takes up its payload plus a fixed
 * overhead. Acks, retransmission, ordering and flow control all use positions in that stream.
 */
package dev.tactus.protocol.sr;
