package dev.tactus.chaos.scenario;

import dev.tactus.faults.Faults;
import dev.tactus.faults.Trace;
import dev.tactus.faults.internal.UserPaths;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Some keys of a fault list, which override those of a link's other faults. */
final class FaultOverlay implements UnaryOperator<Faults> {
  private final Path folder;
  private final Map<String, String> settings = new LinkedHashMap<>();
  private @Nullable Trace trace;

  private FaultOverlay(Path folder) {
    this.folder = folder;
  }

  /**
   * Reads a mapping, or a list as {@code --faults} takes it. A trace's path is within the folder.
   */
  static FaultOverlay read(YamlValue faults, Path folder) {
    FaultOverlay change = new FaultOverlay(folder);
    if (faults.isMap()) {
      faults.entries().values().forEach(value -> value.as(text -> change.set(value.key(), text)));
      if (change.settings.isEmpty()) {
        throw faults.error("link needs a fault, such as loss: 5%");
      }
      return change;
    }
    return faults.as(change::setAll);
  }

  static FaultOverlay of(String list) {
    return new FaultOverlay(Path.of("")).setAll(list);
  }

  private FaultOverlay setAll(String list) {
    for (String item : list.split(",(?=[^,]*=)", -1)) {
      int equals = item.indexOf('=');
      if (equals < 0) {
        throw new IllegalArgumentException(
            "a fault is written key=value, as in loss=5%, but one is '" + item + "'");
      }
      set(
          item.substring(0, equals).strip().toLowerCase(Locale.ROOT),
          item.substring(equals + 1).strip());
    }
    return this;
  }

  private FaultOverlay set(String key, String value) {
    if (settings.put(key, value) != null) {
      throw new IllegalArgumentException("the fault '" + key + "' is given twice");
    }
    boolean file = key.equals("trace");
    Faults checked =
        Faults.NONE.with(key, file ? UserPaths.resolve(folder, value).toString() : value);
    if (file) {
      trace = checked.trace().orElseThrow();
    }
    return this;
  }

  @Override
  public Faults apply(Faults faults) {
    Faults changed = faults;
    for (Map.Entry<String, String> setting : settings.entrySet()) {
      changed =
          setting.getKey().equals("trace")
              ? changed.withTrace(trace)
              : changed.with(setting.getKey(), setting.getValue());
    }
    return changed;
  }

  @Override
  public String toString() {
    return settings.entrySet().stream().map(Object::toString).collect(Collectors.joining(","));
  }
}
