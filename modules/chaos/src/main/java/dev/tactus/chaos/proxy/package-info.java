/**
 * Internal. The UDP and TCP relays behind every proxy.
 *
 * <p>It uses the JDK's channels and not Netty's, which silently drop an empty datagram: a proxy
 * must pass whatever it is given.
 */
package dev.tactus.chaos.proxy;
