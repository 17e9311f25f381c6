/**
 * Internal. Send and receive: messages in channels, over the packets of a path.
 *
 * <p>An {@code PeerOutbox} and an {@code PeerInbox} last as long as the peer is known, and count
 * messages by sequence. A {@code SessionSender} and a {@code SessionReceiver} last for one session.
 * They lay each channel out as a stream, in which a message takes up its payload and its
 * bookkeeping; acks, resends, order and credit all speak of positions in that stream.
 */
package dev.tactus.protocol.sr;
