package dev.tactus.internal.spi;

import dev.tactus.Storage;
import dev.tactus.protocol.api.Limits;

/** What every {@link Storage} really is. */
public interface StorageProvider extends Storage {
  /** Opens the store of the node with this name, or throws what {@code start} is to throw. */
  StorageStage open(String node, Limits limits);
}
