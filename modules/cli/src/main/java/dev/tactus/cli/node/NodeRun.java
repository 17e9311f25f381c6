package dev.tactus.cli.node;

import dev.tactus.Node;
import dev.tactus.NodeBuilder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A command's node. Closing it drains the node and writes the report. SIGTERM and SIGINT do the
 * same, and then give the command a moment to have its last word.
 */
public final class NodeRun implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(NodeRun.class);

  private static final long LAST_WORD_SECONDS = 2;

  private final Node node;
  private final @Nullable Path report;
  private final CompletableFuture<Void> signalled = new CompletableFuture<>();
  private final CompletableFuture<Void> commandDone = new CompletableFuture<>();
  private final Thread hook = new Thread(this::onSignal, "tactus-shutdown");
  private boolean finished;

  private NodeRun(Node node, @Nullable Path report) {
    this.node = node;
    this.report = report;
  }

  /** Starts the node, unless the report could not be written in the end. */
  public static NodeRun start(NodeBuilder builder, @Nullable Path report) {
    if (report != null) {
      checkWritable(report);
    }
    NodeRun run = new NodeRun(builder.start(), report);
    Runtime.getRuntime().addShutdownHook(run.hook);
    return run;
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
        Runtime.getRuntime().removeShutdownHook(hook);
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
    commandDone.completeOnTimeout(null, LAST_WORD_SECONDS, TimeUnit.SECONDS).join();
  }

  private synchronized void finish() throws IOException {
    if (finished) {
      return;
    }
    finished = true;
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
    String fault;
    if (folder == null || Files.isDirectory(report)) {
      fault = "it is a folder";
    } else if (!Files.isDirectory(folder)) {
      fault = "its folder does not exist";
    } else if (!Files.isWritable(Files.exists(report) ? report : folder)) {
      fault = "permission denied";
    } else {
      return;
    }
    throw new IllegalArgumentException("cannot write the report " + report + ": " + fault);
  }
}
