/**
 * Internal. Forward error correction by a systematic sliding-window linear code over GF(256), like
 * that of RFC 8681. Source symbols are sent as they are. A repair symbol is a linear combination of
 * some recent ones, and stands in for any one of them. It knows nothing of the protocol. Start at
 * {@code RepairSymbol}.
 */
package dev.tactus.protocol.fec;
