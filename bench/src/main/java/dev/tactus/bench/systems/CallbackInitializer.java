package dev.tactus.bench.systems;

import io.netty.channel.Channel;
import io.netty.channel.ChannelInitializer;
import java.util.function.Consumer;

/** Sets up each new channel. */
final class CallbackInitializer extends ChannelInitializer<Channel> {
  private final Consumer<Channel> setUp;

  CallbackInitializer(Consumer<Channel> setUp) {
    this.setUp = setUp;
  }

  @Override
  protected void initChannel(Channel channel) {
    setUp.accept(channel);
  }
}
