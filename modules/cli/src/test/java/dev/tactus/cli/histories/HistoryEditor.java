package dev.tactus.cli.histories;

import dev.tactus.chaos.history.HistoryEvent;
import dev.tactus.cli.histories.Histories.Line;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Random;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/**
 * Picks random places in histories, and changes them. A pick throws {@link NoSuchElementException}
 * if there is no such place.
 */
final class HistoryEditor {
  final List<Line> lines;
  private final Random random;
  private final Map<String, Trail> trails = new LinkedHashMap<>();
  private final Map<String, List<HistoryEvent.Start>> runs = new HashMap<>();

  /** The lines about one message. */
  static final class Trail {
    Line sendLine;
    HistoryEvent.Send send;
    Line outcome;
    final List<Line> deliveries = new ArrayList<>();
    final List<Line> others = new ArrayList<>();

    boolean ended(Class<? extends HistoryEvent> kind) {
      return outcome != null && kind.isInstance(outcome.event());
    }

    boolean has(Class<? extends HistoryEvent> kind) {
      return others.stream().map(Line::event).anyMatch(kind::isInstance);
    }

    boolean cameOnce() {
      return deliveries.size() == 1;
    }

    Line deliveryLine() {
      return deliveries.get(0);
    }

    HistoryEvent.Deliver delivery() {
      return (HistoryEvent.Deliver) deliveryLine().event();
    }

    /** Whether its handler confirmed it, and no inbox. */
    boolean wasHandled() {
      return ended(HistoryEvent.Confirmed.class)
          && cameOnce()
          && (send.terms().request() || !deliveryLine().run().store());
    }
  }

  HistoryEditor(Histories histories, Random random) {
    lines = histories.lines();
    this.random = random;
    lines.forEach(this::index);
  }

  private void index(Line line) {
    HistoryEvent event = line.event();
    if (event instanceof HistoryEvent.Start start) {
      runs.computeIfAbsent(start.node(), node -> new ArrayList<>()).add(start);
    } else if (event instanceof HistoryEvent.Send send) {
      trail(send.id()).send = send;
      trail(send.id()).sendLine = line;
    } else if (event instanceof HistoryEvent.Stored stored) {
      trail(stored.id()).outcome = line;
    } else if (event instanceof HistoryEvent.Confirmed confirmed) {
      trail(confirmed.id()).outcome = line;
    } else if (event instanceof HistoryEvent.Failed failed) {
      trail(failed.id()).outcome = line;
    } else if (event instanceof HistoryEvent.Deliver delivery) {
      trail(delivery.id()).deliveries.add(line);
    } else if (event instanceof HistoryEvent.Dead dead) {
      trail(dead.id()).others.add(line);
    } else if (event instanceof HistoryEvent.Done done) {
      trail(done.id()).others.add(line);
    } else if (event instanceof HistoryEvent.Rejected rejected) {
      trail(rejected.id()).others.add(line);
    }
  }

  private Trail trail(Object id) {
    return trails.computeIfAbsent(id.toString(), unused -> new Trail());
  }

  Trail pick(Predicate<Trail> wanted) {
    List<Trail> all = new ArrayList<>(trails.values());
    Collections.shuffle(all, random);
    return all.stream().filter(wanted).findFirst().orElseThrow();
  }

  int pickLine(IntPredicate wanted) {
    int[] places = IntStream.range(0, lines.size()).filter(wanted).toArray();
    if (places.length == 0) {
      throw new NoSuchElementException();
    }
    return places[random.nextInt(places.length)];
  }

  boolean wasRestarted(HistoryEvent.Start run) {
    List<HistoryEvent.Start> all = runs.get(run.node());
    return all.get(all.size() - 1) != run;
  }

  /** Whether a run has such an event before a line of it or, if that is null, at all. */
  boolean hasBefore(HistoryEvent.Start run, Class<? extends HistoryEvent> kind, Line limit) {
    return lines.stream()
        .takeWhile(line -> line != limit)
        .anyMatch(line -> line.run() == run && kind.isInstance(line.event()));
  }

  int indexOf(Line line) {
    return IntStream.range(0, lines.size())
        .filter(i -> lines.get(i) == line)
        .findFirst()
        .orElseThrow();
  }

  void replace(Line line, HistoryEvent event) {
    lines.set(indexOf(line), line.with(event));
  }

  void insertAfter(Line line, HistoryEvent event) {
    lines.add(indexOf(line) + 1, line.with(event));
  }

  void remove(Line line) {
    lines.remove(indexOf(line));
  }

  void removeDeliveries(Trail trail) {
    trail.deliveries.forEach(this::remove);
    trail.others.forEach(this::remove);
  }
}
