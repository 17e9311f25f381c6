package dev.tactus.protocol.wire;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.rig.TestSeeds;
import java.util.HexFormat;
import java.util.List;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.LongRange;
import net.jqwik.api.constraints.Size;

class CodecTest {
  /** Numbers of every length in bits. */
  @Provide
  Arbitrary<Long> numbers() {
    return Arbitraries.integers()
        .between(0, 56)
        .flatMap(bits -> Arbitraries.longs().between((1L << bits) / 2, (1L << bits) - 1));
  }

  @Property(seed = TestSeeds.FIXED)
  void fieldsReadBackAsWritten(
      @ForAll("numbers") long number,
      @ForAll long word,
      @ForAll @IntRange(max = 0xffff) int length,
      @ForAll String text)
      throws MalformedException {
    WireWriter out = new WireWriter(2048).varint(number);
    assertThat(out.position()).isEqualTo(WireWriter.sizeOf(number));
    WireReader in = new WireReader(out.u64(word).u16(length).text(text).toArray());
    assertThat(in.varint()).isEqualTo(number);
    assertThat(in.u64()).isEqualTo(word);
    assertThat(in.u16()).isEqualTo(length);
    assertThat(in.text(2000)).isEqualTo(text);
    assertThat(in.remaining()).isZero();
  }

  @Property(seed = TestSeeds.FIXED)
  void aReaderStopsAtItsEndThoughTheArrayGoesOn(@ForAll("numbers") long number) {
    byte[] bytes = new WireWriter(32).varint(number).array();
    WireReader in = new WireReader(bytes, 0, WireWriter.sizeOf(number) - 1);
    assertThatThrownBy(in::varint).isInstanceOf(MalformedException.class);
  }

  @Example
  void aNumberOfOver56BitsIsRefused() {
    WireReader in = new WireReader(new WireWriter(9).varint(WireWriter.MAX_VARINT + 1).array());
    assertThatThrownBy(in::varint).hasMessageContaining("56 bits");
  }

  @Example
  void aNameIsValidUtf8WithoutControlCharacters() throws MalformedException {
    assertThat(new WireReader(HexFormat.of().parseHex("0361c3a9")).name()).isEqualTo("aé");
    for (String wrong : List.of("00", "0261ff", "02c0af", "03eda080", "02610a", "012f")) {
      WireReader in = new WireReader(HexFormat.of().parseHex(wrong));
      assertThatThrownBy(in::name).hasMessage("an invalid name");
    }
  }

  @Property(seed = TestSeeds.FIXED)
  void aHeaderReadsBackWithItsDeadlineNoEarlier(
      @ForAll("numbers") long position,
      @ForAll("numbers") long floor,
      @ForAll @IntRange int ahead,
      @ForAll boolean seen,
      @ForAll @LongRange(min = -1, max = 1L << 60) long leftNs)
      throws MalformedException {
    long remainingNs = leftNs < 0 ? Time.NEVER : leftNs;
    MessageHeader header =
        new MessageHeader(position, floor / 2 + ahead, floor / 2, seen, remainingNs, false);
    WireWriter out = new WireWriter(64);
    header.write(out);
    assertThat(out.position()).isEqualTo(header.size());
    MessageHeader read = MessageHeader.read(new WireReader(out.toArray()), false);
    assertThat(read.remainingNs() - remainingNs).isBetween(0L, Time.MICROSECOND);
    assertThat(read)
        .isEqualTo(
            new MessageHeader(
                position, header.sequence(), floor / 2, seen, read.remainingNs(), false));
  }

  @Property(seed = TestSeeds.FIXED)
  void anAckTellsItsNewestRangesWithinItsBudget(
      @ForAll("numbers") long base,
      @ForAll @Size(min = 1, max = 200) List<@IntRange(max = 3000) Integer> offsets,
      @ForAll @IntRange(min = 32, max = 300) int budget,
      @ForAll @IntRange int delayUs)
      throws MalformedException {
    RangeSet packets = new RangeSet();
    offsets.forEach(offset -> packets.add(base / 2 + offset, base / 2 + offset + 2));
    WireWriter out = new WireWriter(400);
    new AckFrame(packets, delayUs * Time.MICROSECOND).write(out, budget);
    assertThat(out.position()).isLessThanOrEqualTo(budget);
    AckFrame read = AckFrame.read(new WireReader(out.array(), 1, out.position()));
    assertThat(read.delayNs()).isEqualTo(delayUs * Time.MICROSECOND);
    int leftOut = packets.rangeCount() - read.packets().rangeCount();
    if (leftOut > 0 && read.packets().rangeCount() < AckFrame.MAX_RANGES) {
      assertThat(out.position()).isGreaterThanOrEqualTo(budget - 16);
    }
    for (int range = 0; range < read.packets().rangeCount(); range++) {
      assertThat(read.packets().start(range)).isEqualTo(packets.start(leftOut + range));
      assertThat(read.packets().end(range)).isEqualTo(packets.end(leftOut + range));
    }
  }

  @Property(seed = TestSeeds.FIXED)
  void anAckDelayCodeIsTheLatestThatKeepsItsDelay(
      @ForAll @LongRange(min = Time.MILLISECOND, max = 4 * Time.SECOND) long delayNs) {
    int code = AckDelay.within(delayNs);
    assertThat(delayNs).isBetween(AckDelay.delayNs(code), AckDelay.delayNs(code + 1) - 1);
  }

  @Property(seed = TestSeeds.FIXED)
  void theChecksumCatchesAnyChangedByte(
      @ForAll @Size(min = 1) byte[] content,
      @ForAll @IntRange int place,
      @ForAll @IntRange(min = 1, max = 255) int change) {
    byte[] datagram = Envelope.finish(new WireWriter(content.length + 4).bytes(content));
    assertThat(Envelope.hasValidChecksum(datagram, datagram.length)).isTrue();
    datagram[place % datagram.length] ^= (byte) change;
    assertThat(Envelope.hasValidChecksum(datagram, datagram.length)).isFalse();
  }
}
