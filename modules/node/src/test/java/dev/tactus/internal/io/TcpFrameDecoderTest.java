package dev.tactus.internal.io;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class TcpFrameDecoderTest {
  private final byte[] scratch = new byte[TcpFrameDecoder.MAX_DATAGRAM];
  private final TcpFrameDecoder decoder = new TcpFrameDecoder(scratch);

  @Test
  void datagramsComeOutWholeHoweverTheStreamIsCut() {
    long seed = Long.getLong("tactus.seed", 1);
    System.out.println("seed " + seed);
    Random random = new Random(seed);
    List<byte[]> sent = new ArrayList<>();
    ByteBuf stream = Unpooled.buffer();
    for (int i = 0; i < 500; i++) {
      byte[] datagram = new byte[i == 7 ? 0xffff : 1 + random.nextInt(1 << random.nextInt(14))];
      random.nextBytes(datagram);
      sent.add(datagram);
      stream.writeShort(datagram.length).writeBytes(datagram);
    }

    List<byte[]> read = new ArrayList<>();
    while (stream.isReadable()) {
      int count = Math.min(stream.readableBytes(), 1 + random.nextInt(1 << random.nextInt(14)));
      decoder.decode(stream.readSlice(count), (bytes, n) -> read.add(Arrays.copyOf(bytes, n)));
      // Another connection may use it between two reads.
      Arrays.fill(scratch, (byte) 0);
    }

    assertThat(read).containsExactlyElementsOf(sent);
  }

  @Test
  void aLengthOfZeroEndsTheStream() {
    List<Integer> lengths = new ArrayList<>();
    ByteBuf stream = Unpooled.wrappedBuffer(new byte[] {0, 1, 9, 0, 0, 0, 1, 9});

    assertThat(decoder.decode(stream, (bytes, n) -> lengths.add(n))).isFalse();
    assertThat(lengths).containsExactly(1);
  }
}
