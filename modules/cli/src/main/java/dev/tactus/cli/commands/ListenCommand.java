package dev.tactus.cli.commands;

import dev.tactus.Node;
import dev.tactus.PendingMessage;
import dev.tactus.cli.config.NodeOptions;
import dev.tactus.cli.node.ManagedNode;
import dev.tactus.cli.node.MessageJson;
import io.netty.util.NetUtil;
import java.io.BufferedOutputStream;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/**
 * Prints what arrives on one channel.
 *
 * <p>Threads: the node's handler threads print under this object's lock. The command's thread waits
 * on the future {@code done}, and then reads the volatile {@code failure}.
 */
@Command(
    name = "listen",
    description = "Prints each message and a newline, and confirms it once that is written.",
    sortOptions = false,
    abbreviateSynopsis = true,
    footer = {"%nExample:", "  tactus listen --name b --bind 127.0.0.1:7400"})
public final class ListenCommand implements Callable<Integer> {
  @Spec private CommandSpec spec;

  @Option(names = "--channel", paramLabel = "NAME", description = "Default: ${DEFAULT-VALUE}.")
  private String channel = "default";

  @Option(names = "--count", paramLabel = "N", description = "Exits after so many messages.")
  private long count = Long.MAX_VALUE;

  @Option(
      names = "--json",
      description = "Prints each message as a line of JSON, with its sender and headers.")
  private boolean json;

  @Mixin private NodeOptions options;

  private final OutputStream out =
      new BufferedOutputStream(new FileOutputStream(FileDescriptor.out));
  private final CompletableFuture<Void> done = new CompletableFuture<>();
  private volatile @Nullable IOException failure;
  private long printed;

  @Override
  public Integer call() throws IOException {
    if (count < 1) {
      throw new IllegalArgumentException("--count must be 1 or more, but is " + count);
    }
    try (ManagedNode managed = ManagedNode.start(options.builder(), options)) {
      Node node = managed.node();
      try {
        node.messages().on(channel).subscribeConfirmingLater(this::print);
      } catch (IllegalStateException closedBySignal) {
        return ExitCode.SOFTWARE;
      }
      String address = NetUtil.toSocketAddressString(node.address());
      spec.commandLine().getErr().printf("%s is listening on %s%n", node.name(), address).flush();
      CompletableFuture.anyOf(done, managed.signalled()).join();
    }
    IOException broken = failure;
    if (broken != null) {
      throw new IOException("cannot write to standard output: " + broken.getMessage(), broken);
    }
    return ExitCode.OK;
  }

  /**
   * A message that is not printed is not confirmed, so its sender keeps it for the next listener.
   */
  private synchronized void print(PendingMessage message) {
    if (done.isDone()) {
      return;
    }
    try {
      out.write(json ? MessageJson.of(message) : message.payload());
      out.write('\n');
      out.flush();
    } catch (IOException e) {
      failure = e;
      done.complete(null);
      return;
    }
    message.confirm();
    if (++printed == count) {
      done.complete(null);
    }
  }
}
