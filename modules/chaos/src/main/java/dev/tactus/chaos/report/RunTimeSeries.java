package dev.tactus.chaos.report;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tactus.chaos.check.HistoryChecker;
import dev.tactus.chaos.history.HistoryEvent;
import dev.tactus.chaos.history.HistoryReader;
import dev.tactus.chaos.history.MessageId;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.HdrHistogram.Histogram;

/**
 * The time series of a run, from its histories, which share one host's clock. The checker reports
 * each latency, which is drawn at the time of its send.
 */
public final class RunTimeSeries implements HistoryChecker.LatencyListener {
  private static final int MAX_BUCKETS = 600;

  private final long originWallMs;
  private final double lengthMs;
  private final long bucketMs;
  private final int buckets;
  private final LinkTimeSeries all;
  private final Map<String, LinkTimeSeries> links = new TreeMap<>();
  private final Histogram latencyUs = new Histogram(3);
  private final ArrayNode suspicions = JsonNodeFactory.instance.arrayNode();

  private final Map<String, HistoryEvent.Ledger> lastLedgers = new HashMap<>();
  private final Map<String, Double> suspectedSinceMs = new HashMap<>();
  private double latestMs;

  private RunTimeSeries(long originWallMs, Duration length) {
    this.originWallMs = originWallMs;
    lengthMs = (double) length.toMillis();
    bucketMs = (length.toSeconds() / MAX_BUCKETS + 1) * 1_000;
    buckets = (int) (length.toMillis() / bucketMs) + 1;
    all = new LinkTimeSeries(buckets);
  }

  /** Reads the histories of a run that began at a time on their host's clock. */
  public static RunTimeSeries read(List<Path> histories, long originWallMs, Duration length)
      throws IOException {
    RunTimeSeries charts = new RunTimeSeries(originWallMs, length);
    for (Path history : histories) {
      HistoryReader.read(history, charts::onEvent);
    }
    charts.endRun();
    return charts;
  }

  /** Returns a percentile of the latency, unless no message had one. */
  public Optional<Duration> latency(double percentile) {
    return latencyUs.getTotalCount() == 0
        ? Optional.empty()
        : Optional.of(Duration.ofNanos(latencyUs.getValueAtPercentile(percentile) * 1_000));
  }

  /** Returns how often a node suspected a peer within the run, so not for its last goodbye. */
  public int suspicions() {
    return suspicions.size();
  }

  private void onEvent(HistoryEvent.Start run, double timeMs, HistoryEvent event) {
    if (event instanceof HistoryEvent.Start) {
      endRun();
    }
    latestMs = (double) (run.wallMs() - originWallMs) + timeMs;
    if (event instanceof HistoryEvent.Ledger ledger) {
      onLedger(link(run.node(), ledger.peer()), ledger);
    } else if (event instanceof HistoryEvent.Peer peer && peer.state().equals("suspected")) {
      suspectedSinceMs.putIfAbsent(link(run.node(), peer.peer()), latestMs);
    } else if (event instanceof HistoryEvent.Peer peer) {
      endSuspicion(link(run.node(), peer.peer()));
    }
  }

  @Override
  public void onLatency(MessageId.Flow flow, double sentWallMs, double latencyMs) {
    long microseconds = Math.max(0, Math.round(latencyMs * 1e3));
    int bucket = bucket(sentWallMs - (double) originWallMs);
    latencyUs.recordValue(microseconds);
    all.addLatency(bucket, microseconds);
    series(link(flow.sender(), flow.receiver())).addLatency(bucket, microseconds);
  }

  private void onLedger(String link, HistoryEvent.Ledger ledger) {
    HistoryEvent.Ledger last = lastLedgers.put(link, ledger);
    double cost = ledger.cost() - (last == null ? 0 : last.cost());
    long confirmed = ledger.confirmed() - (last == null ? 0 : last.confirmed());
    if (latestMs >= 0 && latestMs <= lengthMs) {
      all.addLedger(bucket(latestMs), ledger.deltaMs(), cost, confirmed);
      series(link).addLedger(bucket(latestMs), ledger.deltaMs(), cost, confirmed);
    }
  }

  private void endSuspicion(String link) {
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
    List.copyOf(suspectedSinceMs.keySet()).forEach(this::endSuspicion);
    lastLedgers.clear();
  }

  private static String link(String from, String to) {
    return from + " → " + to;
  }

  private LinkTimeSeries series(String link) {
    return links.computeIfAbsent(link, name -> new LinkTimeSeries(buckets));
  }

  private int bucket(double timeMs) {
    return (int) Math.max(0, Math.min(buckets - 1, timeMs / (double) bucketMs));
  }

  ObjectNode json() {
    ObjectNode json = JsonNodeFactory.instance.objectNode();
    json.put("slot", bucketMs / 1_000).put("length", lengthMs / 1e3).set("suspicions", suspicions);
    ArrayNode series = json.putArray("series").add(all.json());
    links.forEach((link, values) -> series.add(values.json().put("link", link)));
    return json;
  }
}
