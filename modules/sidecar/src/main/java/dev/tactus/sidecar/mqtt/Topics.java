package dev.tactus.sidecar.mqtt;

import dev.tactus.Message;
import dev.tactus.internal.receive.ChannelFilter;
import dev.tactus.sidecar.core.Destination;
import dev.tactus.sidecar.core.SidecarContext;
import java.util.List;

/** Maps topics to peers and channels. What does not fit gets an IllegalArgumentException. */
final class Topics {
  private static final int LEVELS = 3;

  private Topics() {}

  static Destination destination(SidecarContext sidecar, String topic) {
    String[] levels = topic.split("/", -1);
    if (levels.length != LEVELS || !levels[0].equals("to")) {
      throw new IllegalArgumentException("publish to to/PEER/CHANNEL, not " + shown(topic));
    }
    sidecar.checkPeer(levels[1]);
    sidecar.checkChannel(levels[2]);
    return new Destination(levels[1], levels[2]);
  }

  static String of(Message message) {
    return "from/" + message.sender() + "/" + message.channel();
  }

  /** Refuses a filter that could never match, so that a typo shows at once. */
  static ChannelFilter filter(SidecarContext sidecar, String text) {
    List<String> levels = List.of(text.split("/", -1));
    boolean openEnded = levels.get(levels.size() - 1).equals("#");
    List<String> named = openEnded ? levels.subList(0, levels.size() - 1) : levels;
    boolean fits = openEnded ? named.size() <= LEVELS : named.size() == LEVELS;
    if (!fits || !List.of("from", "+").contains(level(named, 0))) {
      throw new IllegalArgumentException(
          "subscribe to from/PEER/CHANNEL, with + and # as wildcards, not " + shown(text));
    }
    String sender = level(named, 1);
    String channel = level(named, 2);
    if (!sender.equals("+")) {
      sidecar.checkPeer(sender);
    }
    if (!channel.equals("+")) {
      sidecar.checkChannel(channel);
    }
    return new ChannelFilter(
        sender.equals("+") ? null : sender, channel.equals("+") ? null : channel);
  }

  private static String level(List<String> levels, int index) {
    return index < levels.size() ? levels.get(index) : "+";
  }

  private static String shown(String topic) {
    return "'" + (topic.length() > 80 ? topic.substring(0, 80) + "..." : topic) + "'";
  }
}
