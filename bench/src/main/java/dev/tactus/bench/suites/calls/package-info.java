/** Requests and replies, beside gRPC. */
@NullMarked
package dev.tactus.bench.suites.calls;

import org.jspecify.annotations.NullMarked;
