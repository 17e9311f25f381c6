package dev.tactus.internal.spi;

import dev.tactus.Storage;
import dev.tactus.protocol.api.Limits;

/** What every {@link Storage} really is. */
public interface DepotSource extends Storage {
  /** Opens the depot of the node with this name, or throws what {@code start} is to throw. */
  Depot open(String node, Limits limits);
}
