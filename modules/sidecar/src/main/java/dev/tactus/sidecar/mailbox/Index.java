package dev.tactus.sidecar.mailbox;

import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;

/** Things filed under filters, each filter's in the order of their filing. */
final class Index<T> {
  private final Map<Filter, Set<T>> filed = new HashMap<>();

  void add(Collection<Filter> filters, T thing) {
    for (Filter filter : filters) {
      filed.computeIfAbsent(filter, key -> new LinkedHashSet<>()).add(thing);
    }
  }

  void remove(Collection<Filter> filters, T thing) {
    for (Filter filter : filters) {
      Set<T> things = filed.get(filter);
      if (things != null && things.remove(thing) && things.isEmpty()) {
        filed.remove(filter);
      }
    }
  }

  void moveToBack(Filter filter, T thing) {
    Set<T> things = filed.get(filter);
    if (things != null && things.size() > 1 && things.remove(thing)) {
      things.add(thing);
    }
  }

  Set<T> under(Filter filter) {
    return filed.getOrDefault(filter, Set.of());
  }
}
