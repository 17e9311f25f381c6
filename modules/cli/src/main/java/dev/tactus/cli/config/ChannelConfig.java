package dev.tactus.cli.config;

import dev.tactus.ChannelOptions;
import java.util.List;

/** Turns a channel's section of the config file into its options. */
final class ChannelConfig {
  static final List<String> KEYS =
      List.of("prices", "c-send", "c-byte", "c-wait", "strategy", "ordered");

  private ChannelConfig() {}

  /** Without a preset of its own, a channel's single prices change those of the node. */
  static ChannelOptions parse(List<ConfigValue> settings, NodeOptions node) {
    SidecarOptions own = new SidecarOptions();
    if (settings.stream().noneMatch(setting -> setting.key().equals("prices"))) {
      own.node.preset = node.preset;
      own.node.perDatagram = node.perDatagram;
      own.node.perByte = node.perByte;
      own.node.perWaitMs = node.perWaitMs;
    }
    ConfigKeys keys = new ConfigKeys(own);
    ChannelOptions options = ChannelOptions.DEFAULT;
    for (ConfigValue setting : settings) {
      if (setting.key().equals("ordered")) {
        options = setting.asBoolean() ? options : options.unordered();
      } else {
        keys.set(setting);
        options =
            setting.key().equals("strategy")
                ? options.withStrategy(setting.withOrigin(own.node::strategy))
                : options.withPrices(setting.withOrigin(own.node::prices));
      }
    }
    return options;
  }
}
