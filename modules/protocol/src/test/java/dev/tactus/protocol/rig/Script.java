package dev.tactus.protocol.rig;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Consumer;

/** A fuzzer's input: a byte of settings, then steps, each an action, a length and so many bytes. */
public final class Script {
  private final ByteArrayOutputStream bytes = new ByteArrayOutputStream();

  /** Is given one step at a time. */
  public interface Player {
    void play(int action, byte[] data);
  }

  public Script(int settings) {
    bytes.write(settings);
  }

  public Script then(Enum<?> action, byte... data) {
    bytes.write(action.ordinal());
    bytes.write(data.length);
    bytes.writeBytes(data);
    return this;
  }

  public byte[] bytes() {
    return bytes.toByteArray();
  }

  public static int at(byte[] input, int index) {
    return index < input.length ? input[index] & 0xff : 0;
  }

  public static void play(byte[] input, Player player) {
    for (int at = 1; at + 1 < input.length; at += 2 + at(input, at + 1)) {
      int end = Math.min(input.length, at + 2 + at(input, at + 1));
      player.play(at(input, at), Arrays.copyOfRange(input, at + 2, end));
    }
  }

  public static void writeAll(List<byte[]> seeds, Path folder) throws IOException {
    for (byte[] seed : seeds) {
      Files.write(folder.resolve("seed" + Arrays.hashCode(seed)), seed);
    }
  }

  /** Runs each seed, and so many copies of it with a few bytes changed. */
  public static void runWithMutants(List<byte[]> seeds, int copies, Consumer<byte[]> target) {
    SplittableRandom random = TestSeeds.random();
    for (byte[] seed : seeds) {
      target.accept(seed);
      for (int copy = 0; copy < copies; copy++) {
        byte[] mutant = seed.clone();
        for (int changes = random.nextInt(1, 5); changes > 0; changes--) {
          mutant[random.nextInt(mutant.length)] = (byte) random.nextInt(1 << random.nextInt(1, 9));
        }
        target.accept(mutant);
      }
    }
  }
}
