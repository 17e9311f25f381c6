/** Internal. Queues, schedules and retransmits messages. Start at {@code PeerOutbox}. */
package dev.tactus.protocol.sr.send;
