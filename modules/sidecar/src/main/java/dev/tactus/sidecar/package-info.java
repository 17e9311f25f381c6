/**
 * Serves a node to programs in any language. Internal: the routes and topics are promised, and
 * these classes are not. All state belongs to one event loop, apart from the node's own.
 */
@NullMarked
package dev.tactus.sidecar;

import org.jspecify.annotations.NullMarked;
