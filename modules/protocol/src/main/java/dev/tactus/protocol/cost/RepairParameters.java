package dev.tactus.protocol.cost;

import dev.tactus.protocol.fec.Decoder;

/**
 * The repair that {@code auto} sends before any loss is known. Toward a peer that cannot decode, a
 * block is one datagram, and its repair is copies of it.
 *
 * @param block how many batches of new messages make a block
 * @param packets how many datagrams of repair follow each block
 * @param spacingMs the pause before each of them, to outlast a burst of loss
 * @param piggybacked how many repair symbols ride in each datagram that has room for them
 * @param window how many blocks a repair covers: its own, and those before
 * @param resendPackets how many datagrams of repair follow one of retransmitted messages
 */
public record RepairParameters(
    int block, int packets, double spacingMs, int piggybacked, int window, int resendPackets) {
  public static final RepairParameters NONE = copies(0);

  /** A block's sources and its repair must fit the decoder's window together. */
  public static final int MAX_BLOCK_PACKETS = 48;

  public static final int MAX_BLOCK_BYTES = Decoder.MAX_WINDOW_BYTES;

  /** So many datagrams of repair for each of messages, new or retransmitted. */
  static RepairParameters copies(int count) {
    return new RepairParameters(1, count, 0, 0, 1, count);
  }

  public boolean isAny() {
    return protectsFirstSends() || resendPackets > 0;
  }

  public boolean protectsFirstSends() {
    return packets > 0 || piggybacked > 0;
  }

  RepairParameters withBlock(int batches) {
    return new RepairParameters(batches, packets, spacingMs, piggybacked, window, resendPackets);
  }

  RepairParameters withPackets(int count) {
    return new RepairParameters(block, count, spacingMs, piggybacked, window, resendPackets);
  }

  RepairParameters withSpacingMs(double pauseMs) {
    return new RepairParameters(block, packets, pauseMs, piggybacked, window, resendPackets);
  }

  RepairParameters withPiggybacked(int symbols) {
    return new RepairParameters(block, packets, spacingMs, symbols, window, resendPackets);
  }

  RepairParameters withWindow(int blocks) {
    return new RepairParameters(block, packets, spacingMs, piggybacked, blocks, resendPackets);
  }

  RepairParameters withResendPackets(int count) {
    return new RepairParameters(block, packets, spacingMs, piggybacked, window, count);
  }
}
