package dev.tactus.protocol.path;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tactus.protocol.rig.TestSeeds;
import dev.tactus.protocol.wire.AckFrame;
import dev.tactus.protocol.wire.MalformedException;
import dev.tactus.protocol.wire.RangeSet;
import dev.tactus.protocol.wire.WireReader;
import java.util.Collections;
import java.util.HashSet;
import java.util.Set;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.LongRange;
import net.jqwik.api.constraints.Size;

class AckTrackerTest {
  @Property(seed = TestSeeds.FIXED)
  void anAckNamesTheNewestAcceptedPacketAndNoneThatWasRefusedOrIsMissing(
      @ForAll @Size(min = 1, max = 200) Set<@LongRange(max = 600) Long> accepted,
      @ForAll @Size(max = 50) Set<@LongRange(max = 700) Long> refused)
      throws MalformedException {
    AckTracker ackTracker = new AckTracker(new LinkEstimates());
    refused.stream()
        .filter(n -> !accepted.contains(n))
        .forEach(n -> ackTracker.onPacket(0, n, false));
    accepted.forEach(number -> ackTracker.onPacket(0, number, true));
    PacketBuilder packet = new PacketBuilder(1200);
    ackTracker.write(0, packet, false);

    WireReader in = new WireReader(packet.out().array(), 1, packet.out().position());
    RangeSet ranges = AckFrame.read(in).packets();
    Set<Long> acked = new HashSet<>();
    for (long n = ranges.nextPresent(0); n != Long.MAX_VALUE; n = ranges.nextPresent(n + 1)) {
      acked.add(n);
    }
    assertThat(acked).contains(Collections.max(accepted)).isSubsetOf(accepted);
    if (accepted.size() <= AckFrame.MAX_RANGES) {
      assertThat(acked).isEqualTo(accepted);
    }
  }
}
