package dev.tactus.bench.link;

/** IP packets and their bytes, headers included, whether or not they were then lost. */
public record Traffic(long packets, long bytes) {
  public Traffic plus(Traffic other) {
    return new Traffic(packets + other.packets, bytes + other.bytes);
  }

  public Traffic minus(Traffic other) {
    return new Traffic(packets - other.packets, bytes - other.bytes);
  }
}
