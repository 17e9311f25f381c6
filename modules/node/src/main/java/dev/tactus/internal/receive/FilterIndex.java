package dev.tactus.internal.receive;

import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A multimap from filters to streams or consumers, in insertion order for round-robin. */
final class FilterIndex<T> {
  private final Map<StreamFilter, Set<T>> byFilter = new HashMap<>();

  void add(Collection<StreamFilter> filters, T value) {
    for (StreamFilter filter : filters) {
      byFilter.computeIfAbsent(filter, any -> new LinkedHashSet<>()).add(value);
    }
  }

  void remove(Collection<StreamFilter> filters, T value) {
    for (StreamFilter filter : filters) {
      Set<T> values = byFilter.get(filter);
      if (values != null && values.remove(value) && values.isEmpty()) {
        byFilter.remove(filter);
      }
    }
  }

  void moveToBack(StreamFilter filter, T value) {
    Set<T> values = get(filter);
    if (values.size() > 1 && values.remove(value)) {
      values.add(value);
    }
  }

  Set<T> get(StreamFilter filter) {
    return byFilter.getOrDefault(filter, Set.of());
  }

  @Nullable T first(StreamFilter filter) {
    Set<T> values = byFilter.get(filter);
    return values == null ? null : values.iterator().next();
  }
}
