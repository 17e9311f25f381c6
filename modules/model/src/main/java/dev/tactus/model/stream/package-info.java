/** Internal. The costs that a node needs to tune the paper's protocols for a stream of messages. */
package dev.tactus.model.stream;
