/**
 * Internal. The HTTP API. A request goes from {@code HttpConnection} through {@code HttpRouter} to
 * a route.
 */
@NullMarked
package dev.tactus.sidecar.http;

import org.jspecify.annotations.NullMarked;
