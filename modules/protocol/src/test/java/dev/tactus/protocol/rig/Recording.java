package dev.tactus.protocol.rig;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.HexFormat;
import java.util.List;
import java.util.Properties;
import java.util.random.RandomGenerator;

/** Named datagrams, in hexadecimal, from a file among the tests' resources. */
public record Recording(Properties hex) {
  /** The random bytes of the side that today's code plays, whatever order it draws them in. */
  public static final RandomGenerator CONSTANT = () -> 0x3333_3333_3333_3333L;

  public static Recording of(String file) {
    try (InputStream in = Recording.class.getResourceAsStream("/" + file + ".properties")) {
      Properties hex = new Properties();
      hex.load(in);
      return new Recording(hex);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public List<String> names() {
    return hex.stringPropertyNames().stream().sorted().toList();
  }

  public byte[] datagram(String name) {
    return HexFormat.of().parseHex(hex.getProperty(name));
  }
}
