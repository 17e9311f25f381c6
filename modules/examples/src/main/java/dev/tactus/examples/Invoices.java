package dev.tactus.examples;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.UUID;

/**
 * Stands in for a database table with the message's id as its key. After a crash a message may come
 * twice, with the same id; the key makes it count once.
 *
 * <p>Threads: handlers may run on several threads. This object's lock makes the check and the write
 * one step.
 */
final class Invoices {
  private final Path folder;

  Invoices(Path folder) throws IOException {
    this.folder = Files.createDirectories(folder);
  }

  /** Returns false if this message has its invoice already. */
  synchronized boolean write(String messageId, String order) throws IOException {
    Path invoice = folder.resolve(UUID.nameUUIDFromBytes(messageId.getBytes(UTF_8)) + ".txt");
    if (Files.exists(invoice)) {
      return false;
    }
    Path draft = Files.writeString(folder.resolveSibling("draft"), order + "\n");
    Files.move(draft, invoice, ATOMIC_MOVE);
    return true;
  }
}
