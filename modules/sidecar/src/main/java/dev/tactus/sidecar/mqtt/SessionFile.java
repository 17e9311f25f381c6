package dev.tactus.sidecar.mqtt;

import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.FileOutputStream;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The kept sessions, as a JSON file beside the store. One write replaces it with all the changes
 * that came during the write before.
 *
 * <p>Threads: the sidecar's loop makes the changes, and a thread of its own writes them, so a slow
 * disk delays nothing else. This object's monitor guards the entries, and is not held for a write.
 */
final class SessionFile {
  private static final Logger LOG = LoggerFactory.getLogger(SessionFile.class);
  private static final String NAME = "mqtt-sessions.json";
  private static final int FORMAT = 1;
  private static final int RETRY_SECONDS = 10;

  /** How long a caller waits for a stalled disk. */
  private static final int PATIENCE_SECONDS = 2;

  private static final ObjectMapper JSON =
      new ObjectMapper()
          .enable(DeserializationFeature.FAIL_ON_MISSING_CREATOR_PROPERTIES)
          .enable(DeserializationFeature.FAIL_ON_NULL_CREATOR_PROPERTIES);

  /** The names of the components are the keys in the file. */
  record Entry(String id, long expirySeconds, List<TopicSubscription.Options> subscriptions) {
    Entry {
      subscriptions = List.copyOf(subscriptions);
    }
  }

  private record Content(int format, List<Entry> sessions) {
    Content {
      sessions = List.copyOf(sessions);
    }
  }

  private final Path path;
  private final Map<String, Entry> entries = new HashMap<>();
  private final ScheduledExecutorService writer =
      new ScheduledThreadPoolExecutor(1, new DefaultThreadFactory("tactus-sidecar-sessions", true));

  /** Completes after the write that has not begun yet, if one is due. */
  private @Nullable CompletableFuture<Void> nextWrite;

  /** For the writer's thread alone. */
  private boolean failing;

  SessionFile(Path folder) {
    path = folder.resolve(NAME);
  }

  /** Sets a file aside that cannot be read. Clients are then told that they have no session. */
  synchronized List<Entry> read() {
    if (!Files.exists(path)) {
      return List.of();
    }
    try {
      Content content = JSON.readValue(path.toFile(), Content.class);
      if (content == null || content.format() != FORMAT) {
        throw new IOException("it is not of format " + FORMAT);
      }
      content.sessions().forEach(entry -> entries.put(entry.id(), entry));
    } catch (IOException e) {
      setAside(e);
    }
    return List.copyOf(entries.values());
  }

  /** The future completes once the change is written, or the disk has failed or stalled. */
  synchronized CompletableFuture<Void> put(Entry entry) {
    return writeIf(!entry.equals(entries.put(entry.id(), entry)));
  }

  synchronized CompletableFuture<Void> remove(String id) {
    return writeIf(entries.remove(id) != null);
  }

  /** Waits a short while for the last changes. */
  void close() {
    CompletableFuture<Void> written = CompletableFuture.runAsync(() -> {}, writer);
    written.completeOnTimeout(null, PATIENCE_SECONDS, TimeUnit.SECONDS).join();
    synchronized (this) {
      writer.shutdownNow();
    }
  }

  private synchronized CompletableFuture<Void> writeIf(boolean changed) {
    if (!changed || writer.isShutdown()) {
      return CompletableFuture.completedFuture(null);
    }
    if (nextWrite == null) {
      CompletableFuture<Void> written = new CompletableFuture<>();
      nextWrite = written;
      writer.execute(() -> write(written));
    }
    return nextWrite.copy().completeOnTimeout(null, PATIENCE_SECONDS, TimeUnit.SECONDS);
  }

  private synchronized Content takeContent() {
    nextWrite = null;
    return new Content(FORMAT, List.copyOf(entries.values()));
  }

  private void write(CompletableFuture<Void> written) {
    try {
      replace(JSON.writeValueAsBytes(takeContent()));
      failing = false;
    } catch (IOException e) {
      onFailure(e);
    }
    written.complete(null);
  }

  private void replace(byte[] content) throws IOException {
    Path draft = path.resolveSibling(NAME + ".new");
    try (FileOutputStream out = new FileOutputStream(draft.toFile())) {
      out.write(content);
      out.getFD().sync();
    }
    Files.move(draft, path, ATOMIC_MOVE);
    try (FileChannel folder = FileChannel.open(path.toAbsolutePath().getParent())) {
      folder.force(true);
    } catch (IOException e) {
      LOG.debug("This system cannot sync a folder", e);
    }
  }

  /** A client that is told of no session subscribes again. One that finds a stale one does not. */
  private void onFailure(IOException cause) {
    if (!failing) {
      LOG.warn(
          "Until {} can be written, a restart ends the MQTT sessions: {}", path, cause.toString());
      writer.schedule(this::retry, RETRY_SECONDS, TimeUnit.SECONDS);
    }
    failing = true;
    try {
      Files.deleteIfExists(path);
    } catch (IOException e) {
      LOG.debug("The stale {} stays", path, e);
    }
  }

  private void retry() {
    if (failing) {
      writeIf(true);
      writer.schedule(this::retry, RETRY_SECONDS, TimeUnit.SECONDS);
    }
  }

  private void setAside(IOException cause) {
    Path aside = path.resolveSibling(NAME + ".unreadable");
    String why = String.valueOf(cause.getMessage()).lines().findFirst().orElse("");
    LOG.warn("The MQTT sessions start anew, and {} becomes {}: {}", path, aside.getFileName(), why);
    try {
      Files.move(path, aside, REPLACE_EXISTING);
    } catch (IOException e) {
      LOG.warn("{} cannot be moved: {}", path, e.toString());
    }
  }
}
