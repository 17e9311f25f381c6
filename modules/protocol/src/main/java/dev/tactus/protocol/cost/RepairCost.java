package dev.tactus.protocol.cost;

import dev.tactus.protocol.cost.DecodingDeficit.Step;
import dev.tactus.protocol.fec.SourceSymbol;
import dev.tactus.protocol.path.LinkEstimates;

/**
 * Redundancy's term of the {@link CostFunction}: what repair adds to each batch, and how soon it
 * mends a loss.
 *
 * <p>A block is unresolved while more of its sources are lost than repair has arrived. First comes
 * its own repair. Then come the later blocks in its window, with their repair, and with their own
 * losses. Copies are the case of a block and a window of one datagram.
 */
final class RepairCost {
  /** What marks a source, and what a frame of repair adds to its symbols, roughly. */
  private static final double SOURCE_FRAME_BYTES = 4;

  private static final double REPAIR_FRAME_BYTES = 7;

  /** A smaller chance than this is not followed into later blocks. */
  private static final double NEGLIGIBLE = 1e-10;

  /** The datagrams of messages in a block. */
  final int sources;

  /** The repair symbols that fit beside a batch. */
  final int piggybacked;

  /** The bytes of frames that a batch's own datagrams gain. */
  final double addedBytes;

  /** The datagrams of repair for each batch. */
  final double packets;

  /** The bytes of frames in one of them. */
  final double packetBytes;

  /** The chance that a datagram of repair is lost, if the one before it was. */
  final double packetLost;

  private final PlanInputs inputs;
  private final PlanInputs.Link link;
  private final RepairParameters repair;
  private final BatchShape batch;
  private final boolean coded;

  /** The chance that a block is unresolved: at its end, and after each of its repair packets. */
  private final double[] unresolved;

  /** The same after each later block of the window. */
  private final double[] unresolvedLater;

  /**
   * When repair leaves.
   *
   * @param firstMs from a block's end until its first repair has passed the link
   * @param nextMs from one to the next
   * @param piggybackShare the share of batches with room to piggyback
   */
  record Timing(double firstMs, double nextMs, double piggybackShare) {}

  RepairCost(PlanInputs inputs, SendParameters parameters, BatchShape batch) {
    this.inputs = inputs;
    this.batch = batch;
    link = inputs.link();
    repair = parameters.repair();
    coded = link.decodes() && repair.protectsFirstSends();
    sources =
        coded ? (int) Math.min(batch.maxBlockPackets(), repair.block() * batch.datagrams()) : 1;
    double symbolBytes = batch.longest() + SourceSymbol.HEADER_BYTES;
    piggybacked = Math.min(repair.piggybacked(), piggybackRoom(batch));
    double bareMs = inputs.capacity().transmissionMs(1, batch.longest() + LinkEstimates.ACK_BYTES);
    double unacked = (2 * link.delayMs() + bareMs + parameters.ackDelayMs() / 2) / batch.gapMs();
    double ridingBytes = meanOfLeast(piggybacked, unacked) * symbolBytes;
    double ridingFrames = meanOfLeast(Math.min(1, piggybacked), unacked);
    addedBytes =
        coded
            ? batch.datagrams() * SOURCE_FRAME_BYTES
                + ridingFrames * REPAIR_FRAME_BYTES
                + ridingBytes
            : 0;
    packets = repair.packets() * blocksPerBatch();
    packetBytes =
        coded ? REPAIR_FRAME_BYTES + symbolBytes + ridingBytes : batch.bytes() / batch.datagrams();
    packetLost = packetLost();
    DecodingDeficit deficit = new DecodingDeficit(link.lossOut(), sources * repair.window());
    unresolved = followOwnBlock(deficit);
    unresolvedLater = followLaterBlocks(deficit);
  }

  /** How many repair symbols fit into a datagram beside such a batch. */
  static int piggybackRoom(BatchShape batch) {
    double room = batch.room() - batch.bytes() - SOURCE_FRAME_BYTES - REPAIR_FRAME_BYTES;
    return (int) Math.max(0, room / (batch.bytes() + SourceSymbol.HEADER_BYTES));
  }

  double blocksPerBatch() {
    return batch.datagrams() / sources;
  }

  /** The chance that a block's own repair does not mend it, if it has lost anything. */
  double fails() {
    return unresolved[0] == 0
        ? Math.pow(packetLost, repair.packets())
        : unresolved[repair.packets()] / unresolved[0];
  }

  /** The chance that the repair of a retransmission does not mend it, if it is lost. */
  double resendFails() {
    return Math.pow(packetLost, repair.resendPackets());
  }

  /** The bytes of frames in a retransmission and its repair. */
  double resendBytes() {
    double bytes = batch.bytes() / batch.datagrams();
    double coding = link.decodes() ? REPAIR_FRAME_BYTES + SourceSymbol.HEADER_BYTES : 0;
    return bytes + repair.resendPackets() * (bytes + coding);
  }

  /** The datagrams of each batch that repair has not mended within this time. */
  double unmended(double withinMs) {
    double lost = unresolved[0] == 0 ? 1 : sources * link.lossOut() / unresolved[0];
    double beyondRepair = 1 + repair.packets() * (sources - 1.0) / (sources + repair.packets());
    double unmended = unresolvedAfter(withinMs / blockGapMs());
    return blocksPerBatch() * unmended * Math.max(lost, beyondRepair);
  }

  /** The further acks for each batch, if repair that comes within this time shares one. */
  double ownAcks(double packetMs, double withinMs) {
    double blocks = Math.min(1, blocksPerBatch());
    if (coded && repair.spacingMs() == 0) {
      return repair.packets() * packetMs > withinMs ? blocks : 0;
    }
    return Math.max(packetMs, repair.spacingMs()) > withinMs ? blocks * repair.packets() : 0;
  }

  /** The repair that leaves between the blocks of one batch, for each of its datagrams' time. */
  double interleavedPackets() {
    return coded ? Math.max(0, Math.ceil(blocksPerBatch()) - 1) * repair.packets() : 0;
  }

  /** The mean time for which a batch waits for the end of its block, because of a loss in it. */
  double blockWaitMs() {
    int batches = (int) (1 / blocksPerBatch());
    double arrives = Math.pow(1 - link.runStart(), batch.datagrams() - 1);
    double whole = (1 - link.lossOut()) * arrives;
    double waitMs = 0;
    for (int i = 1; i < batches; i++) {
      waitMs += (1 - whole) * (batches - i) * batch.gapMs() / batches;
      whole *= inputs.load().ordered() ? (1 - link.runStart()) * arrives : 1;
    }
    return waitMs;
  }

  /**
   * Adds the stretches in which repair comes, up to the time of a retransmission, and returns the
   * chance that the block is still unresolved then.
   *
   * @param scale how much less often a block meets a loss than the rate says
   */
  double addStretches(RecoveryDelay delay, Timing timing, double untilMs, double scale) {
    int sent = 0;
    for (double pauseMs = Math.max(timing.firstMs(), repair.spacingMs());
        sent < repair.packets() && delay.elapsedMs() + pauseMs <= untilMs;
        pauseMs = Math.max(timing.nextMs(), repair.spacingMs())) {
      delay.add(pauseMs, scale * unresolved[sent++]);
    }
    if (sent < repair.packets() || repair.window() == 1) {
      return scale * unresolved[sent];
    }
    double share = piggybacked > 0 ? timing.piggybackShare() : 1;
    double blocks = Math.min(repair.window() - 1, (untilMs - delay.elapsedMs()) / blockGapMs());
    for (int later = 0; later < blocks && unresolvedLater[later] > 0; later++) {
      double widthMs = Math.min(1, blocks - later) * blockGapMs();
      delay.add(widthMs, scale * unresolvedAfter(share * later));
    }
    return scale * unresolvedAfter(share * blocks);
  }

  /** Whether a retransmission waits for the news of the repair. */
  boolean defersResends() {
    return coded;
  }

  /** The chance that a block is unresolved after a mean number of later ones. */
  private double unresolvedAfter(double laterBlocks) {
    int whole = (int) laterBlocks;
    if (whole + 1 >= unresolvedLater.length) {
      return unresolvedLater[unresolvedLater.length - 1];
    }
    double further = -Math.expm1(whole - laterBlocks);
    return (1 - further) * unresolvedLater[whole] + further * unresolvedLater[whole + 1];
  }

  private double blockGapMs() {
    return batch.gapMs() * Math.max(1, 1 / blocksPerBatch());
  }

  private double[] followOwnBlock(DecodingDeficit deficit) {
    Step inTrain = step(link.lossAfterLoss(0));
    Step afterGap = step(link.lossAfterLoss(batch.gapMs()));
    for (int i = 1; i < sources; i++) {
      deficit.source(i % (int) batch.datagrams() == 0 ? afterGap : inTrain, 0);
    }
    double[] chances = new double[repair.packets() + 1];
    chances[0] = deficit.keepUnresolved();
    Step inRepair = step(packetLost);
    for (int i = 1; i < chances.length; i++) {
      deficit.repair(inRepair, 1 + piggybacked);
      chances[i] = deficit.keepUnresolved();
    }
    return chances;
  }

  private double[] followLaterBlocks(DecodingDeficit deficit) {
    Step inTrain = step(link.lossAfterLoss(0));
    Step afterGap = step(link.lossAfterLoss(batch.gapMs()));
    double[] chances = new double[repair.window()];
    chances[0] = deficit.unresolved();
    for (int later = 1; later < chances.length && chances[later - 1] > NEGLIGIBLE; later++) {
      for (int i = 0; i < sources; i++) {
        deficit.source(i % (int) batch.datagrams() == 0 ? afterGap : inTrain, piggybacked);
        deficit.keepUnresolved();
      }
      for (int i = 0; i < repair.packets(); i++) {
        deficit.repair(step(packetLost), 1 + piggybacked);
      }
      chances[later] = deficit.keepUnresolved();
    }
    return chances;
  }

  private Step step(double afterLoss) {
    return new Step(link.lossAfterArrival(afterLoss), afterLoss);
  }

  /**
   * A burst is outlasted by time, or by the datagrams of other batches that pass meanwhile. The
   * latter is no gain for a code, which must then mend those.
   */
  private double packetLost() {
    double between = coded ? 0 : (batch.datagrams() + packets) * repair.spacingMs() / batch.gapMs();
    double lasting = Math.pow(Math.max(0, link.lossAfterLoss(0) - link.runStart()), between);
    return link.lossOut() + lasting * (link.lossAfterLoss(repair.spacingMs()) - link.lossOut());
  }

  /** The mean of the lesser of a bound and a Poisson number with this mean. */
  private static double meanOfLeast(int bound, double mean) {
    double result = 0;
    double exactly = Math.exp(-mean);
    double more = 1 - exactly;
    for (int count = 1; count <= bound; count++) {
      result += more;
      exactly *= mean / count;
      more -= exactly;
    }
    return result;
  }
}
