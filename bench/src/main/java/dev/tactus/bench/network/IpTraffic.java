package dev.tactus.bench.network;

/** IP packets and their bytes, headers included, whether or not they were then lost. */
public record IpTraffic(long packets, long bytes) {
  public IpTraffic plus(IpTraffic other) {
    return new IpTraffic(packets + other.packets, bytes + other.bytes);
  }

  public IpTraffic minus(IpTraffic other) {
    return new IpTraffic(packets - other.packets, bytes - other.bytes);
  }
}
