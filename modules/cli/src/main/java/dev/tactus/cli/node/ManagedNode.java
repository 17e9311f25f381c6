package dev.tactus.cli.node;

import dev.tactus.Node;
import dev.tactus.NodeBuilder;
import dev.tactus.cli.config.NodeOptions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A command's node, with its shutdown hook. Closing it drains the node and writes the report.
 * SIGTERM and SIGINT do the same, and then give the command two seconds to print its result.
 *
 * <p>Threads: the command's thread and the shutdown hook may both call {@code finish}, which this
 * object's lock lets run once. The hook wakes the command through {@code signalled}, and waits for
 * it on {@code commandDone}.
 */
public final class ManagedNode implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(ManagedNode.class);

  private static final long EXIT_GRACE_SECONDS = 2;

  private final Node node;
  private final IdentityWatcher identityWatcher;
  private final @Nullable Path report;
  private final CompletableFuture<Void> signalled = new CompletableFuture<>();
  private final CompletableFuture<Void> commandDone = new CompletableFuture<>();
  private final Thread shutdownHook = new Thread(this::onSignal, "tactus-shutdown");
  private boolean finished;

  private ManagedNode(Node node, @Nullable Path report) {
    this.node = node;
    identityWatcher = new IdentityWatcher(node);
    this.report = report;
  }

  /** Checks that the report can be written, and then starts the node. */
  public static ManagedNode start(NodeBuilder builder, NodeOptions options) {
    Path report = options.report;
    if (report != null) {
      checkWritable(report);
    }
    ManagedNode managed = new ManagedNode(builder.start(), report);
    managed.followIdentity(options);
    Runtime.getRuntime().addShutdownHook(managed.shutdownHook);
    return managed;
  }

  /**
   * Keeps the node in step with the identity and trust files of these options, if there are any.
   */
  public void followIdentity(NodeOptions options) {
    if (options.identity != null && options.trust != null) {
      identityWatcher.follow(options.identity, options.trust);
    }
  }

  public Node node() {
    return node;
  }

  /** Completes when a signal asks the process to end, just before the node starts to drain. */
  public CompletableFuture<Void> signalled() {
    return signalled;
  }

  @Override
  public void close() throws IOException {
    try {
      finish();
    } finally {
      commandDone.complete(null);
      try {
        Runtime.getRuntime().removeShutdownHook(shutdownHook);
      } catch (IllegalStateException running) {
        LOG.debug("The process is already ending", running);
      }
    }
  }

  private void onSignal() {
    signalled.complete(null);
    try {
      finish();
    } catch (IOException e) {
      LOG.error("{}", e.getMessage());
    }
    commandDone.completeOnTimeout(null, EXIT_GRACE_SECONDS, TimeUnit.SECONDS).join();
  }

  private synchronized void finish() throws IOException {
    if (finished) {
      return;
    }
    finished = true;
    identityWatcher.close();
    node.close();
    if (report != null) {
      try {
        Files.writeString(report, node.ledger().toJson() + "\n");
      } catch (IOException e) {
        throw new IOException("cannot write the report " + report + ": " + e.getMessage(), e);
      }
    }
  }

  private static void checkWritable(Path report) {
    Path folder = report.toAbsolutePath().getParent();
    String problem;
    if (folder == null || Files.isDirectory(report)) {
      problem = "it is a folder";
    } else if (!Files.isDirectory(folder)) {
      problem = "its folder does not exist";
    } else if (!Files.isWritable(Files.exists(report) ? report : folder)) {
      problem = "permission denied";
    } else {
      return;
    }
    throw new IllegalArgumentException("cannot write the report " + report + ": " + problem);
  }
}
