package dev.tactus.protocol.sr.send;

import dev.tactus.protocol.path.PacketBuilder;
import dev.tactus.protocol.path.Path;
import dev.tactus.protocol.wire.FrameType;
import dev.tactus.protocol.wire.MalformedException;
import dev.tactus.protocol.wire.RecoveredFrame;
import dev.tactus.protocol.wire.WireReader;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The sending half of one path: its redundancy, and what the {@link PathScheduler} needs of it. */
public final class PathSender {
  final Path path;
  Redundancy redundancy = Redundancy.NONE;

  /** Copies of what other paths carry. It is absent until the first. */
  @Nullable CopyQueue copies;

  public PathSender(Path path) {
    this.path = path;
  }

  /** Reads a frame if its type is one that concerns this path alone, and returns whether it is. */
  public boolean readFrame(int type, WireReader in) throws MalformedException {
    if (type == FrameType.RECOVERED) {
      redundancy.onRecovered(RecoveredFrame.read(in));
    }
    return type == FrameType.RECOVERED;
  }

  /** Says whether a transport below retransmits, so that nothing is worth repeating. */
  public void setReliable(boolean reliable) {
    path.setReliable(reliable);
  }

  public void onTime(long nowNs) {
    redundancy.onTime(nowNs, path);
    if (copies != null) {
      copies.onTime(nowNs);
    }
  }

  public long deadlineNs() {
    return redundancy.deadlineNs();
  }

  boolean hasCopy() {
    return copies != null && copies.hasCopy();
  }

  void addCopy(long nowNs, List<SentRange> ranges, int ackDelay) {
    if (copies == null) {
      copies = new CopyQueue(path);
    }
    copies.add(nowNs, ranges, ackDelay);
  }

  void writeCopies(long nowNs, PacketBuilder packet) {
    if (copies != null) {
      copies.write(nowNs, packet);
    }
  }
}
