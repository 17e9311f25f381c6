package dev.tactus.protocol.path;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tactus.protocol.wire.FrameType;
import org.junit.jupiter.api.Test;

class ReliableFrameTest {
  private final ReliableFrame announcement = new ReliableFrame(FrameType.WANT);

  @Test
  void theLatestValueIsSaidAgainIfLostThoughAnOlderOneArrived() {
    SentPacket older = say(1);
    SentPacket latest = say(2);

    older.notifyAcked(0);
    latest.notifyLost();

    assertThat(announcement.isDue()).isTrue();
  }

  @Test
  void theLossOfAnOlderValueNeedsNoRepeat() {
    SentPacket older = say(1);
    say(2);

    older.notifyLost();

    assertThat(announcement.isDue()).isFalse();
  }

  private SentPacket say(long value) {
    PacketBuilder packet = new PacketBuilder(1200);
    packet.reset(value, value, 0);
    announcement.set(value);
    announcement.write(packet);
    return packet.finish(100);
  }
}
