package dev.tactus.protocol.sr.receive;

import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.fec.Decoder;
import dev.tactus.protocol.fec.RepairSymbol;
import dev.tactus.protocol.fec.SourceSymbol;
import dev.tactus.protocol.wire.ClockFrame;
import dev.tactus.protocol.wire.FrameType;
import dev.tactus.protocol.wire.MalformedException;
import dev.tactus.protocol.wire.RecoveredFrame;
import dev.tactus.protocol.wire.RepairFrame;
import dev.tactus.protocol.wire.SourceFrame;
import dev.tactus.protocol.wire.WireReader;
import dev.tactus.protocol.wire.WireWriter;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Recovers the stream frames of lost packets from coded repair, and reports them to the sender. A
 * session has one only while its peer sends repair. Whatever it has no room for is retransmitted.
 */
public final class RepairReceiver {
  /** Repair may be overtaken by so many packets, or by as many as its window spans. */
  private static final int REORDERING = 4;

  /** What a decoder takes before it holds any symbol. */
  private static final int OWN_BYTES = 1024;

  private static final int MAX_REPORTS = 32;
  private static final long MIN_IDLE_NS = 10 * Time.SECOND;

  private final SessionReceiver receiver;
  private final PeerInbox inbox;
  private final Decoder decoder = new Decoder();
  private final List<SourceSymbol> recovered = new ArrayList<>();
  private final ArrayDeque<Report> reports = new ArrayDeque<>(2);
  private long lastFrameNs;
  private long lastSourcePacket = -1;
  private long lastRepairPacket = -1;
  private long packetsWritten;
  private int chargedBytes;
  private @Nullable ClockFrame packetClock;
  private long recoveredAgeNs;

  /** A report is never acked. It goes with as many packets as one run of losses may take. */
  private record Report(RecoveredFrame frame, long untilPacket) {}

  RepairReceiver(SessionReceiver receiver, PeerInbox inbox) {
    this.receiver = receiver;
    this.inbox = inbox;
  }

  public static boolean reads(int type) {
    return type == FrameType.SOURCE || type == FrameType.REPAIR || type == FrameType.CLOCK;
  }

  void readFrame(long nowNs, int type, WireReader in) throws MalformedException {
    lastFrameNs = nowNs;
    long number = receiver.packetNumber();
    switch (type) {
      case FrameType.CLOCK -> packetClock = ClockFrame.read(in);
      case FrameType.SOURCE -> readSource(number, in);
      default -> readRepair(number, in);
    }
    if (!charge(OWN_BYTES + decoder.heldBytes())) {
      decoder.forgetBelow(number + 1);
      charge(OWN_BYTES + decoder.heldBytes());
    }
  }

  void beginPacket() {
    recovered.clear();
    packetClock = null;
    recoveredAgeNs = 0;
  }

  /** How long before the present packet the one that is being recovered left; otherwise 0. */
  long recoveredAgeNs() {
    return recoveredAgeNs;
  }

  /** Has the receiver read what the present packet has recovered, as if it had come late. */
  void deliverRecovered(long nowNs) throws MalformedException {
    if (recovered.isEmpty()) {
      return;
    }
    recovered.sort(Comparator.comparingLong(SourceSymbol::id));
    long by = Math.max(receiver.packetNumber(), recovered.get(recovered.size() - 1).id() + 1);
    List<Long> accepted = new ArrayList<>();
    for (SourceSymbol symbol : recovered) {
      if (by - symbol.id() <= RepairSymbol.SPAN && readRecovered(nowNs, symbol)) {
        accepted.add(symbol.id());
      }
    }
    recovered.clear();
    if (!accepted.isEmpty()) {
      inbox.context.ledger().onRecoveredHere(accepted.size());
      report(new RecoveredFrame(by, accepted.stream().mapToLong(Long::longValue).toArray()));
    }
  }

  /** Writes the reports, as far as a quarter of the packet holds them. */
  void writeReports(WireWriter out) {
    while (!reports.isEmpty() && reports.element().untilPacket() <= packetsWritten) {
      reports.remove();
    }
    packetsWritten++;
    int stop = out.position() + out.remaining() / 4 - RecoveredFrame.MAX_BYTES;
    for (var newestFirst = reports.descendingIterator();
        newestFirst.hasNext() && out.position() <= stop; ) {
      newestFirst.next().frame().write(out);
    }
  }

  boolean isIdle(long nowNs) {
    long timeoutNs = inbox.context.link().rtt().probeTimeoutNs();
    return nowNs - lastFrameNs > Math.max(MIN_IDLE_NS, 2 * timeoutNs);
  }

  void stop() {
    charge(0);
  }

  /** Returns whether all of its frames found room. */
  private boolean readRecovered(long nowNs, SourceSymbol symbol) throws MalformedException {
    WireReader in = new WireReader(symbol.bytes());
    boolean accepted = true;
    receiver.beginRecovered(symbol.id());
    while (in.remaining() > 0) {
      int type = in.u8();
      if (type == FrameType.CLOCK) {
        ClockFrame sent = ClockFrame.read(in);
        recoveredAgeNs = packetClock == null ? 0 : packetClock.nanosAfter(sent);
      } else {
        accepted &= receiver.readRecoveredFrame(nowNs, symbol.id(), type, in);
      }
    }
    recoveredAgeNs = 0;
    return accepted;
  }

  /** Each of these frames may copy the whole packet, so a packet has only one. */
  private void readSource(long number, WireReader in) throws MalformedException {
    if (number == lastSourcePacket) {
      throw new MalformedException("two source symbols in one packet");
    }
    lastSourcePacket = number;
    int frameStart = in.position() - 1;
    SourceFrame frame = SourceFrame.read(in);
    byte[] symbol = in.bytesBefore(frameStart, frame.length());
    decoder.forgetBelow(number - frame.reach() - Math.max(REORDERING, frame.reach()));
    recovered.addAll(decoder.add(SourceSymbol.of(number, symbol, 0, symbol.length)));
  }

  private void readRepair(long number, WireReader in) throws MalformedException {
    if (number == lastRepairPacket) {
      throw new MalformedException("two frames of repair in one packet");
    }
    lastRepairPacket = number;
    RepairFrame frame = RepairFrame.read(in, number);
    int key = frame.firstKey();
    for (byte[] symbol : frame.symbols()) {
      recovered.addAll(decoder.add(RepairSymbol.of(key++, frame.window(), symbol)));
    }
  }

  private void report(RecoveredFrame frame) {
    int repeats = inbox.context.link().lossIn().longestLikelyRun();
    reports.add(new Report(frame, packetsWritten + repeats));
    if (reports.size() > MAX_REPORTS) {
      reports.remove();
    }
  }

  /** Returns whether the node's decoders are within their bound. */
  private boolean charge(int bytes) {
    boolean within = inbox.buffer.addDecoding(bytes - chargedBytes);
    chargedBytes = bytes;
    return within;
  }
}
