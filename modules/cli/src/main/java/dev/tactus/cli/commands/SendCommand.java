package dev.tactus.cli.commands;

import dev.tactus.BulkSender;
import dev.tactus.Node;
import dev.tactus.NodeBuilder;
import dev.tactus.SendOptions;
import dev.tactus.cli.config.NodeOptions;
import dev.tactus.cli.node.InputSender;
import dev.tactus.cli.node.LineSplitter;
import dev.tactus.cli.node.ManagedNode;
import dev.tactus.cli.node.ProgressBar;
import dev.tactus.cli.node.SendMonitor;
import dev.tactus.cli.node.Terminal;
import dev.tactus.faults.internal.Units;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** Sends lines, or one file. */
@Command(
    name = "send",
    description = {
      "Sends each input line as it comes, or a file as one message.",
      "Exits with 0 once all are confirmed."
    },
    sortOptions = false,
    abbreviateSynopsis = true,
    footer = {
      "%nExamples:",
      "  echo hello | tactus send --name a --peer b=127.0.0.1:7400",
      "  tactus send --name a --peer b=127.0.0.1:7400 --file scan.pdf --deadline 30s"
    })
public final class SendCommand implements Callable<Integer> {
  /** A smaller file is a few datagrams, and needs no progress bar. */
  private static final int LARGE_FILE_BYTES = 16 << 10;

  @Spec private CommandSpec spec;

  @Option(names = "--channel", paramLabel = "NAME", description = "Default: ${DEFAULT-VALUE}.")
  private String channel = "default";

  @Option(names = "--file", paramLabel = "FILE", description = "Sends this in place of the input.")
  private @Nullable Path file;

  @Option(
      names = "--deadline",
      paramLabel = "TIME",
      description =
          "Fails a message that is not confirmed in this time, such as 30s. Default: none.")
  private @Nullable String deadline;

  @Option(
      names = "--header",
      paramLabel = "NAME=VALUE",
      description = "Gives each message this header. It may be repeated.")
  private List<String> headers = new ArrayList<>();

  @Option(names = "--to", paramLabel = "NAME", description = "The recipient, among several peers.")
  private @Nullable String to;

  @Mixin private NodeOptions options;

  @Override
  public Integer call() throws IOException, InterruptedException {
    NodeBuilder builder = options.builder().roomTimeout(ChronoUnit.FOREVER.getDuration());
    String peer = recipient();
    SendOptions sendOptions = sendOptions();
    PrintWriter err = spec.commandLine().getErr();
    try (ManagedNode managed = ManagedNode.start(builder, options)) {
      Node node = managed.node();
      BulkSender sender = node.bulk(peer, channel, sendOptions);
      InputSender input = new InputSender(sender);
      SendMonitor monitor = new SendMonitor(node, peer, channel, err);
      int limit = node.maxMessageBytes();
      if (file == null) {
        input.start(sink -> LineSplitter.split(System.in, limit, sink));
      } else {
        byte[] message = read(file, limit);
        input.start(sink -> sink.accept(message, 0, message.length));
        if (message.length >= LARGE_FILE_BYTES && Terminal.isStandardError()) {
          monitor.showProgress(new ProgressBar(err, message.length));
        }
      }

      monitor.await(CompletableFuture.anyOf(input.inputDone(), managed.signalled()));
      monitor.await(sender.flush());
      node.close();

      // This is printed here, since after a signal the process ends as soon as the node has closed.
      Optional<String> failure = input.failure().map(line -> withTrouble(line, node, peer));
      failure.ifPresent(
          line ->
              err.printf("%s: %s%n", spec.qualifiedName(), line.replaceAll("\\p{Cc}", "?"))
                  .flush());
      input.throwInputError();
      return failure.isPresent() ? ExitCode.SOFTWARE : ExitCode.OK;
    }
  }

  private SendOptions sendOptions() {
    SendOptions all = SendOptions.DEFAULT;
    for (String header : headers) {
      String[] parts = header.split("=", 2);
      if (parts.length < 2) {
        throw new IllegalArgumentException("--header must be NAME=VALUE, but is '" + header + "'");
      }
      if (all.headers().containsKey(parts[0])) {
        throw new IllegalArgumentException("--header gives '" + parts[0] + "' twice");
      }
      all = all.withHeader(parts[0], parts[1]);
    }
    return deadline == null ? all : all.withDeadline(Units.time("--deadline", deadline));
  }

  private String recipient() {
    Set<String> peers = options.peers().keySet();
    if (peers.isEmpty()) {
      throw new IllegalArgumentException("give the recipient with --peer NAME=HOST:PORT");
    }
    if (to == null ? peers.size() > 1 : !peers.contains(to)) {
      throw new IllegalArgumentException(
          "--to must name the recipient, one of: " + String.join(", ", peers));
    }
    return to == null ? peers.iterator().next() : to;
  }

  private static byte[] read(Path file, int limit) {
    byte[] message;
    try (InputStream in = Files.newInputStream(file)) {
      message = in.readNBytes(limit + 1);
    } catch (IOException e) {
      String why =
          Files.notExists(file)
              ? "no such file"
              : Files.isReadable(file) ? e.getMessage() : "permission denied";
      throw new IllegalArgumentException("cannot read " + file + ": " + why, e);
    }
    if (message.length > limit) {
      throw new IllegalArgumentException(
          file + " is larger than the limit of " + limit + " bytes for a message");
    }
    return message;
  }

  private static String withTrouble(String line, Node node, String peer) {
    String trouble = node.ledger(peer).flatMap(ledger -> ledger.trouble()).orElse("");
    return line.contains(trouble) ? line : line + "; " + trouble;
  }
}
