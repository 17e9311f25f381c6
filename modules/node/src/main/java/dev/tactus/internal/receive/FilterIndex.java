package dev.tactus.internal.receive;

import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A multimap from filters to streams or consumers, in insertion order for round-robin. */
final class FilterIndex<T> {
  private final Map<ChannelFilter, Set<T>> byFilter = new HashMap<>();

  void add(Collection<ChannelFilter> filters, T value) {
    for (ChannelFilter filter : filters) {
      byFilter.computeIfAbsent(filter, any -> new LinkedHashSet<>()).add(value);
    }
  }

  void remove(Collection<ChannelFilter> filters, T value) {
    for (ChannelFilter filter : filters) {
      Set<T> values = byFilter.get(filter);
      if (values != null && values.remove(value) && values.isEmpty()) {
        byFilter.remove(filter);
      }
    }
  }

  void moveToBack(ChannelFilter filter, T value) {
    Set<T> values = get(filter);
    if (values.size() > 1 && values.remove(value)) {
      values.add(value);
    }
  }

  Set<T> get(ChannelFilter filter) {
    return byFilter.getOrDefault(filter, Set.of());
  }

  @Nullable T first(ChannelFilter filter) {
    Set<T> values = byFilter.get(filter);
    return values == null ? null : values.iterator().next();
  }
}
