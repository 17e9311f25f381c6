package dev.tactus.cli.sidecar;

import dev.tactus.ChannelOptions;
import dev.tactus.cli.node.NodeOptions;
import java.util.List;

/** Turns a channel's section of the config file into its options. */
final class Channels {
  static final List<String> KEYS =
      List.of("prices", "c-send", "c-byte", "c-wait", "strategy", "ordered");

  private Channels() {}

  /** Without a preset of its own, a channel's single prices change those of the node. */
  static ChannelOptions options(List<Setting> settings, NodeOptions node) {
    SidecarOptions own = new SidecarOptions();
    if (settings.stream().noneMatch(setting -> setting.key().equals("prices"))) {
      own.node.preset = node.preset;
      own.node.perDatagram = node.perDatagram;
      own.node.perByte = node.perByte;
      own.node.perWaitMs = node.perWaitMs;
    }
    Keys keys = new Keys(own);
    ChannelOptions options = ChannelOptions.DEFAULT;
    for (Setting setting : settings) {
      if (setting.key().equals("ordered")) {
        options = setting.isTrue() ? options : options.unordered();
      } else {
        keys.set(setting);
        options =
            setting.key().equals("strategy")
                ? options.withStrategy(setting.blame(own.node::strategy))
                : options.withPrices(setting.blame(own.node::prices));
      }
    }
    return options;
  }
}
