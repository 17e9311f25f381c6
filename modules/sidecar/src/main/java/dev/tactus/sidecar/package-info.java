/**
 * Internal. Serves a node to programs in any language. The routes and topics are promised. All
 * state belongs to one event loop, apart from the node's own.
 */
@NullMarked
package dev.tactus.sidecar;

import org.jspecify.annotations.NullMarked;
