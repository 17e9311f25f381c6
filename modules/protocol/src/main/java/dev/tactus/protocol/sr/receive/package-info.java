/** Internal. Reassembly, confirmations and flow control. Start at {@code SessionReceiver}. */
package dev.tactus.protocol.sr.receive;
