package dev.tactus.cli.config;

import dev.tactus.Strategy;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** The values that shell completion offers for a flag. */
public final class CompletionCandidates {
  private CompletionCandidates() {}

  static String nameOf(Strategy strategy) {
    return strategy.name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  public static final class Strategies implements Iterable<String> {
    @Override
    public Iterator<String> iterator() {
      return Stream.of(Strategy.values()).map(CompletionCandidates::nameOf).iterator();
    }
  }

  public static final class Presets implements Iterable<String> {
    @Override
    public Iterator<String> iterator() {
      return List.of("realtime", "balanced", "metered").iterator();
    }
  }
}
