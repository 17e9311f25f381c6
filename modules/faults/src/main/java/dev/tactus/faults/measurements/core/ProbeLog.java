package dev.tactus.faults.measurements.core;

import dev.tactus.faults.measurements.core.SavedProbes.Totals;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Collects what a reader finds: a bounded number of probes by host, and the lines it skips. */
public final class ProbeLog {
  public static final int LIMIT = 2_000_000;
  public static final long SECOND_NS = 1_000_000_000L;

  private static final long MAX_SPAN_NS = 50 * 365 * 86_400 * SECOND_NS;
  private static final int SHOWN = 5;

  private final Map<String, Series> byName = new LinkedHashMap<>();
  private final Map<String, Series> byAddress = new HashMap<>();
  private final List<SourceLine> firstSkipped = new ArrayList<>();
  private final Set<String> notes = new LinkedHashSet<>();
  private Series latest = new Series();
  private int probes;
  private int skipped;

  /** The probes to one host. */
  public final class Series {
    private final List<RttSample> samples = new ArrayList<>();
    private long nextNs;
    private Totals unlisted = Totals.NONE;

    /** Adds a probe whose time may have any origin and order. */
    public void add(long timeNs, long roundTripNs) {
      requireRoomFor(1);
      probes++;
      samples.add(new RttSample(timeNs, roundTripNs));
    }

    /** Adds a probe after those appended so far; the next comes an interval later. */
    public void append(long roundTripNs, long intervalNs) {
      add(nextNs, roundTripNs);
      nextNs += intervalNs;
    }

    /** Adds probes of which only the counts and the mean round trip are known. */
    public void addUnlisted(long sent, long received, double meanNs) {
      unlisted = unlisted.plus(new Totals(sent, received, received * meanNs));
    }

    private boolean isEmpty() {
      return samples.isEmpty() && unlisted.probes() == 0;
    }

    private List<RttSample> fromTimeZero() {
      if (samples.isEmpty()) {
        return List.of();
      }
      samples.sort(Comparator.comparingLong(RttSample::timeNs));
      long startNs = samples.get(0).timeNs();
      long spanNs = samples.get(samples.size() - 1).timeNs() - startNs;
      if (spanNs < 0 || spanNs > MAX_SPAN_NS) {
        throw new IllegalArgumentException("its times span over 50 years; check them");
      }
      samples.replaceAll(each -> new RttSample(each.timeNs() - startNs, each.roundTripNs()));
      return List.copyOf(samples);
    }
  }

  /**
   * Returns a host's series. Two hosts are the same if their names or their addresses are. Either
   * may be empty; with neither, the host is the one before, or else the next.
   */
  public Series host(String name, String address) {
    String key = hostKey(name.isEmpty() ? address : name);
    if (!key.isEmpty()) {
      Series known = byName.getOrDefault(key, byAddress.get(address));
      if (known == null) {
        known = byName.isEmpty() ? latest : new Series();
        byName.put(key, known);
      }
      if (!address.isEmpty()) {
        byAddress.put(address, known);
      }
      latest = known;
    }
    return latest;
  }

  /** Returns the same text for every way to write a host's name. */
  public static String hostKey(String name) {
    String bare = name.endsWith(".") ? name.substring(0, name.length() - 1) : name;
    return Normalizer.normalize(bare, Normalizer.Form.NFC).toLowerCase(Locale.ROOT);
  }

  public void requireRoomFor(long more) {
    if (more > LIMIT - probes) {
      throw new IllegalArgumentException("holds more than the limit of 2,000,000 probes");
    }
  }

  public boolean isEmpty() {
    return latest.isEmpty() && byName.values().stream().allMatch(Series::isEmpty);
  }

  /** Records a line that was not used, so that the result can name it. */
  public void skip(SourceLine line) {
    if (skipped++ < SHOWN) {
      firstSkipped.add(line);
    }
  }

  /** Records an assumption that the user should know of, as a sentence. */
  public void note(String sentence) {
    notes.add(sentence);
  }

  /** Returns the probes to the host that is wanted, or else to the only one. */
  public SavedProbes result(String format, @Nullable String wantedHost) {
    Series series = choose(wantedHost);
    if (series.isEmpty()) {
      throw new IllegalArgumentException("looks like " + format + ", but holds no probes");
    }
    List<String> sentences = new ArrayList<>(List.of("Read as " + format + "."));
    sentences.addAll(notes);
    if (!series.samples.isEmpty() && series.unlisted.probes() > 0) {
      sentences.add(
          "Only a summary counts %s of the probes, and a replay leaves those out."
              .formatted(series.unlisted.probes()));
    }
    if (skipped > 0) {
      sentences.add(
          firstSkipped.stream()
              .sorted(Comparator.comparingInt(SourceLine::number))
              .map(line -> "line " + line.number() + ", " + line.quoted())
              .collect(
                  Collectors.joining(
                      "; ",
                      "Skipped ",
                      skipped > SHOWN ? "; and " + (skipped - SHOWN) + " more." : ".")));
    }
    return new SavedProbes(series.fromTimeZero(), series.unlisted, String.join(" ", sentences));
  }

  private Series choose(@Nullable String wanted) {
    String hosts =
        byName.keySet().stream()
            .limit(SHOWN)
            .map(SourceLine::quote)
            .collect(Collectors.joining(", ", "", byName.size() > SHOWN ? ", ..." : ""));
    if (wanted == null) {
      if (byName.size() > 1) {
        throw new IllegalArgumentException(
            "has probes to %s hosts, %s; keep those to one, or give plan its name with --peer"
                .formatted(byName.size(), hosts));
      }
      return latest;
    }
    Series series = byName.getOrDefault(hostKey(wanted), byAddress.get(wanted));
    if (series == null) {
      throw new IllegalArgumentException(
          "--peer picks a host, and the file names "
              + (hosts.isEmpty() ? "none" : "only " + hosts));
    }
    return series;
  }
}
