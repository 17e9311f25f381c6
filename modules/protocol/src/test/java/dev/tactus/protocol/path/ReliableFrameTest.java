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

    older.reportArrived();
    latest.reportMissing();

    assertThat(announcement.isDue()).isTrue();
  }

  @Test
  void theLossOfAnOlderValueNeedsNoRepeat() {
    SentPacket older = say(1);
    say(2);

    older.reportMissing();

    assertThat(announcement.isDue()).isFalse();
  }

  private SentPacket say(long value) {
    PacketBuilder draft = new PacketBuilder(1200);
    draft.reset(value, 0);
    announcement.set(value);
    announcement.write(draft);
    return draft.finish(100);
  }
}
