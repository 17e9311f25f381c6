package dev.tactus.protocol.api;

/**
 * What an endpoint is told at its start.
 *
 * @param name this node's name
 * @param policy how channels without a policy of their own are sent
 * @param pinnedPeriodNs δ as the user pinned it, or 0 to tune it
 * @param detectWithinNs the longest silence before a peer is suspected
 * @param largestDatagram the most that the socket can send without fragments or truncation; 1,200
 *     turns discovery off
 * @param capabilities what it offers its peers; a node offers all, and a simulation may play an
 *     older release
 */
public record EndpointSettings(
    String name,
    ChannelPolicy policy,
    long pinnedPeriodNs,
    long detectWithinNs,
    int largestDatagram,
    Limits limits,
    Capabilities capabilities) {

  public EndpointSettings(
      String name,
      ChannelPolicy policy,
      long pinnedPeriodNs,
      long detectWithinNs,
      int largestDatagram,
      Limits limits) {
    this(name, policy, pinnedPeriodNs, detectWithinNs, largestDatagram, limits, Capabilities.ALL);
  }

  /** Returns the defaults for a node of this name. */
  public static EndpointSettings named(String name) {
    return new EndpointSettings(
        name, ChannelPolicy.DEFAULT, 0, 5 * Time.SECOND, 1200, Limits.DEFAULT);
  }

  /** Returns the settings of a node that lacks a capability. */
  public EndpointSettings without(Capability capability) {
    return with(capabilities.without(capability));
  }

  public EndpointSettings with(Capabilities offered) {
    return new EndpointSettings(
        name, policy, pinnedPeriodNs, detectWithinNs, largestDatagram, limits, offered);
  }
}
