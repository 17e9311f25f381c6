package dev.tactus.internal.receive;

import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The streams that no subscription selects, by each filter that would, longest parked first. */
final class FilterIndex {
  private final Map<StreamFilter, Set<StreamQueue>> streams = new HashMap<>();

  void add(StreamQueue stream) {
    for (StreamFilter filter : stream.key.andWider()) {
      streams.computeIfAbsent(filter, any -> new LinkedHashSet<>()).add(stream);
    }
  }

  void remove(StreamQueue stream) {
    for (StreamFilter filter : stream.key.andWider()) {
      Set<StreamQueue> selected = streams.get(filter);
      if (selected != null && selected.remove(stream) && selected.isEmpty()) {
        streams.remove(filter);
      }
    }
  }

  @Nullable StreamQueue first(StreamFilter filter) {
    Set<StreamQueue> selected = streams.get(filter);
    return selected == null ? null : selected.iterator().next();
  }

  List<StreamQueue> all(StreamFilter filter) {
    return List.copyOf(streams.getOrDefault(filter, Set.of()));
  }
}
