package dev.tactus.protocol.api;

import java.net.InetSocketAddress;

/**
 * The two ends of a path.
 *
 * @param link our end, numbered as {@code Endpoint.setLinks} says; 0 on a node without links
 */
public record PathAddress(int link, InetSocketAddress remote) {}
