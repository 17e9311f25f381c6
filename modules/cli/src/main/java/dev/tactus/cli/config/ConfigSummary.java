package dev.tactus.cli.config;

import dev.tactus.ChannelOptions;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.TreeMap;

/**
 * What {@code --check} prints: each setting that was given, with its effective value, without
 * secrets.
 */
public final class ConfigSummary {
  private ConfigSummary() {}

  public static String of(SidecarConfig config) {
    List<String> lines = new ArrayList<>(List.of("The settings are valid."));
    config
        .rawValues()
        .forEach(
            (key, value) -> lines.add(key + ": " + (key.equals(ConfigKeys.TOKEN) ? "***" : value)));
    new TreeMap<>(config.options().node.peers())
        .forEach((peer, address) -> lines.add("peer " + peer + ": " + address));
    new TreeMap<>(config.options().channels)
        .forEach((channel, options) -> lines.add("channel " + channel + ": " + describe(options)));
    lines.replaceAll(line -> line.replaceAll("\\p{Cc}", "?"));
    return String.join("\n  ", lines) + "\n";
  }

  private static String describe(ChannelOptions options) {
    List<String> parts = new ArrayList<>(List.of(options.isOrdered() ? "ordered" : "unordered"));
    options
        .strategy()
        .ifPresent(how -> parts.add(how.name().toLowerCase(Locale.ROOT).replace('_', '-')));
    options
        .prices()
        .ifPresent(
            prices ->
                parts.add(
                    "c-send %s, c-byte %s, c-wait %s"
                        .formatted(prices.perDatagram(), prices.perByte(), prices.perWaitMs())));
    return String.join(", ", parts);
  }
}
