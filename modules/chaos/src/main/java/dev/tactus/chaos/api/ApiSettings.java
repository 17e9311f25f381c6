package dev.tactus.chaos.api;

import dev.tactus.chaos.proxy.ProxyLimits;
import dev.tactus.chaos.proxy.ProxyProtocol;

/**
 * What holds for all proxies of a server.
 *
 * @param protocol that of a proxy which names none
 */
public record ApiSettings(long seed, ProxyLimits limits, ProxyProtocol protocol) {}
