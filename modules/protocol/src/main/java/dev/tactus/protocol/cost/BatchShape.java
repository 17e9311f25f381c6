package dev.tactus.protocol.cost;

/**
 * A mean batch of messages.
 *
 * @param gapMs the time between two
 * @param bytes its frames
 * @param datagrams how many it takes
 * @param room the bytes of frames that one datagram holds
 */
record BatchShape(double gapMs, double bytes, double datagrams, double room) {
  static BatchShape of(PlanInputs inputs, int messages) {
    double bytes = messages * (inputs.load().meanBytes() + 1) + PlanInputs.FRAME_BYTES;
    double room = inputs.link().datagramSize() - 2 * PlanInputs.DATAGRAM_BYTES;
    double gapMs = messages / Math.max(inputs.load().rate(), 1e-12);
    return new BatchShape(gapMs, bytes, Math.ceil(bytes / room), room);
  }

  /** The bytes of frames in its largest datagram. */
  double longest() {
    return Math.min(bytes, room);
  }

  /** The most datagrams of this batch's size that a block may have. */
  int maxBlockPackets() {
    return (int)
        Math.min(RepairParameters.MAX_BLOCK_PACKETS, RepairParameters.MAX_BLOCK_BYTES / longest());
  }
}
