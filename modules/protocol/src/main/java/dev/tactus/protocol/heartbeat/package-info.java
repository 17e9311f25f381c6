/** Internal. Sends heartbeats, and detects the peer's failure. It knows nothing of messages. */
package dev.tactus.protocol.heartbeat;
