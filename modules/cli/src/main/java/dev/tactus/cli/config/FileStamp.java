package dev.tactus.cli.config;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;

/** What changes when a file is written or replaced, also behind symbolic links. */
public record FileStamp(Path file, String attributes) {
  public static FileStamp of(Path file) {
    try {
      BasicFileAttributes its = Files.readAttributes(file, BasicFileAttributes.class);
      return new FileStamp(
          file,
          its.fileKey() + " " + its.size() + " " + its.lastModifiedTime() + Files.isReadable(file));
    } catch (IOException unreadable) {
      return new FileStamp(file, "");
    }
  }
}
