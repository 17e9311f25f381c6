package dev.tactus.chaos.report;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tactus.chaos.history.Event;
import dev.tactus.chaos.history.HistoryReader;
import dev.tactus.chaos.history.MessageId;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.HdrHistogram.Histogram;

/**
 * The histories of one host on one time axis. Latency runs from a send to its confirmation on the
 * sender's clock, and is drawn at the time of the send.
 */
public final class Charts {
  private static final int MAX_SLOTS = 600;

  private final long originWallMs;
  private final double lengthMs;
  private final long slotMs;
  private final int slots;
  private final Series all;
  private final Map<String, Series> links = new TreeMap<>();
  private final Histogram latencyUs = new Histogram(3);
  private final ArrayNode suspicions = JsonNodeFactory.instance.arrayNode();

  private final Map<MessageId, Double> sentAtMs = new HashMap<>();
  private final Map<String, Event.Ledger> lastLedgers = new HashMap<>();
  private final Map<String, Double> suspectedSinceMs = new HashMap<>();
  private double latestMs;

  private Charts(long originWallMs, Duration length) {
    this.originWallMs = originWallMs;
    lengthMs = (double) length.toMillis();
    slotMs = (length.toSeconds() / MAX_SLOTS + 1) * 1_000;
    slots = (int) (length.toMillis() / slotMs) + 1;
    all = new Series(slots);
  }

  /** Reads the histories of a run that began at a time on their host's clock. */
  public static Charts read(List<Path> histories, long originWallMs, Duration length)
      throws IOException {
    Charts charts = new Charts(originWallMs, length);
    for (Path history : histories) {
      HistoryReader.read(history, charts::take);
    }
    charts.endRun();
    return charts;
  }

  /** Returns a percentile of the time from a send to its confirmation. */
  public Duration latency(double percentile) {
    return Duration.ofNanos(latencyUs.getValueAtPercentile(percentile) * 1_000);
  }

  /** Returns how often a node suspected a peer within the run, so not for its last goodbye. */
  public int suspicions() {
    return suspicions.size();
  }

  private void take(Event.Start run, double timeMs, Event event) {
    if (event instanceof Event.Start) {
      endRun();
    }
    latestMs = (double) (run.wallMs() - originWallMs) + timeMs;
    if (event instanceof Event.Send send) {
      sentAtMs.put(send.id(), latestMs);
    } else if (event instanceof Event.Confirmed confirmed) {
      succeed(confirmed.id());
    } else if (event instanceof Event.Stored stored) {
      succeed(stored.id());
    } else if (event instanceof Event.Failed failed) {
      sentAtMs.remove(failed.id());
    } else if (event instanceof Event.Ledger ledger) {
      account(link(run.node(), ledger.peer()), ledger);
    } else if (event instanceof Event.Peer peer && peer.state().equals("suspected")) {
      suspectedSinceMs.putIfAbsent(link(run.node(), peer.peer()), latestMs);
    } else if (event instanceof Event.Peer peer) {
      clear(link(run.node(), peer.peer()));
    }
  }

  private void succeed(MessageId id) {
    Double sentMs = sentAtMs.remove(id);
    if (sentMs != null) {
      long microseconds = Math.max(0, Math.round((latestMs - sentMs) * 1e3));
      latencyUs.recordValue(microseconds);
      all.latency(slot(sentMs), microseconds);
      series(link(id.flow().sender(), id.flow().receiver())).latency(slot(sentMs), microseconds);
    }
  }

  private void account(String link, Event.Ledger ledger) {
    Event.Ledger last = lastLedgers.put(link, ledger);
    double cost = ledger.cost() - (last == null ? 0 : last.cost());
    long confirmed = ledger.confirmed() - (last == null ? 0 : last.confirmed());
    if (latestMs >= 0 && latestMs <= lengthMs) {
      all.ledger(slot(latestMs), ledger.deltaMs(), cost, confirmed);
      series(link).ledger(slot(latestMs), ledger.deltaMs(), cost, confirmed);
    }
  }

  private void clear(String link) {
    Double sinceMs = suspectedSinceMs.remove(link);
    if (sinceMs != null && sinceMs < lengthMs) {
      suspicions
          .addObject()
          .put("link", link)
          .put("start", Math.rint(sinceMs) / 1e3)
          .put("end", Math.rint(latestMs) / 1e3);
    }
  }

  private void endRun() {
    List.copyOf(suspectedSinceMs.keySet()).forEach(this::clear);
    sentAtMs.clear();
    lastLedgers.clear();
  }

  private static String link(String from, String to) {
    return from + " → " + to;
  }

  private Series series(String link) {
    return links.computeIfAbsent(link, name -> new Series(slots));
  }

  private int slot(double timeMs) {
    return (int) Math.max(0, Math.min(slots - 1, timeMs / (double) slotMs));
  }

  ObjectNode json() {
    ObjectNode json = JsonNodeFactory.instance.objectNode();
    json.put("slot", slotMs / 1_000).put("length", lengthMs / 1e3).set("suspicions", suspicions);
    ArrayNode series = json.putArray("series").add(all.json());
    links.forEach((link, values) -> series.add(values.json().put("link", link)));
    return json;
  }
}
