package dev.tactus.internal.io;

import java.lang.module.ModuleDescriptor.Version;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;

/**
 * The versions of the Netty jars that are loaded, which are the application's choice. They are read
 * from the classes, since a shaded copy of Netty may answer for {@code Version.identify}. In a fat
 * jar they are unknown, and taken on trust.
 */
public final class NettyVersions {
  /** Some before it, such as 4.1.89, lose the lengths of datagrams that are read in a batch. */
  private static final Version OLDEST = Version.parse("4.1.94");

  private static final String EPOLL = "netty-transport-classes-epoll";

  private static final String ADVICE =
      "; Tactus needs one version of all, either 4.1 from "
          + OLDEST
          + " on or 4.2: import netty-bom";

  private NettyVersions() {}

  /**
   * Checks that a node can run on them.
   *
   * @throws IllegalStateException if a jar is missing, too old, or of another line than the rest
   */
  public static void check() {
    Map<String, Version> found = find();
    boolean old = found.values().stream().anyMatch(version -> version.compareTo(OLDEST) < 0);
    if (old || found.values().stream().map(NettyVersions::line).distinct().count() > 1) {
      String jars =
          found.entrySet().stream()
              .map(jar -> jar.getKey() + " " + jar.getValue())
              .collect(Collectors.joining(", "));
      throw new IllegalStateException(
          "Netty's jars are " + (old ? "too old" : "mixed") + " (" + jars + ")" + ADVICE);
    }
  }

  /** Whether epoll's classes are known to be of this version or a later one. */
  static boolean isEpollAtLeast(String version) {
    Version found = find().get(EPOLL);
    return found != null && found.compareTo(Version.parse(version)) >= 0;
  }

  /** Whether event loops run I/O handlers, as they do from 4.2 on. */
  static boolean hasIoHandlers() {
    return load("io.netty.channel.IoEventLoopGroup").isPresent();
  }

  private static Map<String, Version> find() {
    Map<String, Version> found = new LinkedHashMap<>();
    add(found, "netty-common", "io.netty.util.Recycler");
    add(found, "netty-buffer", "io.netty.buffer.ByteBufHolder");
    add(found, "netty-transport", "io.netty.channel.ChannelHandler");
    add(found, "netty-transport-native-unix-common", "io.netty.channel.unix.Errors");
    add(found, EPOLL, "io.netty.channel.epoll.Epoll");
    return found;
  }

  private static void add(Map<String, Version> found, String jar, String className) {
    Class<?> type =
        load(className)
            .orElseThrow(
                () -> new IllegalStateException("Netty's " + jar + " is missing" + ADVICE));
    Module module = type.getModule();
    Optional<String> text =
        module.isNamed()
            ? module.getDescriptor().rawVersion()
            : Optional.ofNullable(type.getPackage().getImplementationVersion());
    text.filter(version -> version.matches("4\\.\\d+\\.\\d+\\.Final"))
        .ifPresent(version -> found.put(jar, Version.parse(version.replace(".Final", ""))));
  }

  private static Optional<Class<?>> load(String className) {
    try {
      return Optional.of(Class.forName(className, false, NettyVersions.class.getClassLoader()));
    } catch (ClassNotFoundException absent) {
      return Optional.empty();
    }
  }

  /** Returns 4.1 or 4.2. */
  private static String line(Version version) {
    return version.toString().replaceFirst("\\.\\d+$", "");
  }
}
