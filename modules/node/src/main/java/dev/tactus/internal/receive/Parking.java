package dev.tactus.internal.receive;

import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The streams that no subscription selects, by each filter that would, longest parked first. */
final class Parking {
  private final Map<Filter, Set<Stream>> streams = new HashMap<>();

  void add(Stream stream) {
    for (Filter filter : stream.key.andWider()) {
      streams.computeIfAbsent(filter, any -> new LinkedHashSet<>()).add(stream);
    }
  }

  void remove(Stream stream) {
    for (Filter filter : stream.key.andWider()) {
      Set<Stream> selected = streams.get(filter);
      if (selected != null && selected.remove(stream) && selected.isEmpty()) {
        streams.remove(filter);
      }
    }
  }

  @Nullable Stream first(Filter filter) {
    Set<Stream> selected = streams.get(filter);
    return selected == null ? null : selected.iterator().next();
  }

  List<Stream> all(Filter filter) {
    return List.copyOf(streams.getOrDefault(filter, Set.of()));
  }
}
