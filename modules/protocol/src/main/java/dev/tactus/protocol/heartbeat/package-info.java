/**
 * Internal. Beats at the period that the peer asks for, and judges its silence. It knows no
 * messages.
 */
package dev.tactus.protocol.heartbeat;
