package dev.tactus.sidecar.mqtt;

import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A map with a share of the heap, from which the entries that were put longest ago are evicted. */
final class BoundedCache<K, V> {
  private record Sized<V>(V value, long bytes) {}

  private final Map<K, Sized<V>> entries = new LinkedHashMap<>();
  private final long maxBytes;
  private final Consumer<V> onEvicted;
  private long bytes;

  BoundedCache(long maxBytes, Consumer<V> onEvicted) {
    this.maxBytes = maxBytes;
    this.onEvicted = onEvicted;
  }

  static long shareOfHeap(int divisor) {
    return Runtime.getRuntime().maxMemory() / divisor;
  }

  /** A value that alone is over the limit is evicted at once, and evicts no other. */
  void put(K key, V value, long valueBytes) {
    remove(key);
    if (valueBytes > maxBytes) {
      onEvicted.accept(value);
      return;
    }
    entries.put(key, new Sized<>(value, valueBytes));
    bytes += valueBytes;
    while (bytes > maxBytes) {
      Iterator<Sized<V>> inOrder = entries.values().iterator();
      Sized<V> oldest = inOrder.next();
      inOrder.remove();
      bytes -= oldest.bytes();
      onEvicted.accept(oldest.value());
    }
  }

  @Nullable V get(K key) {
    Sized<V> found = entries.get(key);
    return found == null ? null : found.value();
  }

  @Nullable V remove(K key) {
    Sized<V> removed = entries.remove(key);
    if (removed == null) {
      return null;
    }
    bytes -= removed.bytes();
    return removed.value();
  }

  void forEach(BiConsumer<K, V> action) {
    entries.forEach((key, entry) -> action.accept(key, entry.value()));
  }
}
