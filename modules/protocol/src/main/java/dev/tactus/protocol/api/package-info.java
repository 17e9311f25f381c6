/**
 * Internal. What goes into an endpoint and what comes out. Every layer may use these; they use no
 * layer.
 */
package dev.tactus.protocol.api;
