package dev.tactus.cli.histories;

import static dev.tactus.protocol.api.Time.SECOND;

import dev.tactus.chaos.history.HistoryEvent;
import dev.tactus.chaos.history.MessageId;
import dev.tactus.chaos.history.SendTerms;
import dev.tactus.cli.histories.Histories.Line;
import dev.tactus.protocol.api.Failure;
import dev.tactus.protocol.api.Limits;
import dev.tactus.protocol.api.PeerReport;
import dev.tactus.protocol.api.Purpose;
import dev.tactus.protocol.api.Time;
import dev.tactus.sim.world.HandlerModel;
import dev.tactus.sim.world.Host;
import dev.tactus.sim.world.TrackedMessage;
import dev.tactus.sim.world.World;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;

/** A host of the simulator that keeps a history, as a workload does. */
final class SimulatedNode {
  final Host host;
  final boolean store;
  double budgetBytesPerDay;

  private final World world;
  private final boolean sharedClock;
  private final Map<TrackedMessage, HistoryEvent.Send> allSends;
  private final List<TrackedMessage> sent = new ArrayList<>();
  private final Map<MessageId.Flow, Long> numbers = new HashMap<>();
  private final List<Entry> entries = new ArrayList<>();
  private int runs;
  private boolean closing;
  private boolean paused;

  /** Outcomes are added afterwards: behind the other events of their moment, but before a stop. */
  private record Entry(long atNs, int rank, HistoryEvent event) {}

  SimulatedNode(
      World world,
      Host host,
      boolean store,
      boolean sharedClock,
      Map<TrackedMessage, HistoryEvent.Send> allSends) {
    this.world = world;
    this.host = host;
    this.store = store;
    this.sharedClock = sharedClock;
    this.allSends = allSends;
    host.onTaken(this::onTaken);
  }

  void start() {
    runs++;
    paused = false;
    var clock = new HistoryEvent.SharedClock("world", Time.toMs(world.nowNs()));
    write(
        new HistoryEvent.Start(
            HistoryEvent.FORMAT,
            host.name(),
            "r" + runs,
            runs,
            true,
            store,
            sharedClock ? clock : null));
    Limits limits = host.settings().limits();
    write(
        new HistoryEvent.Limits(
            limits.largestAcceptable(),
            limits.peerBytes(),
            limits.channels(),
            0,
            budgetBytesPerDay));
    host.start();
  }

  void close() {
    closing = true;
    write(new HistoryEvent.Closing());
    host.close(5 * SECOND);
  }

  /** Must be called after each step of the world. */
  void noticeStop() {
    if (closing && !host.isUp()) {
      closing = false;
      entries.add(new Entry(world.nowNs(), 2, new HistoryEvent.Stop(false)));
    }
  }

  void setPaused(boolean pause) {
    paused = pause;
    if (pause) {
      host.pause();
    } else {
      host.resume();
    }
  }

  void onSent(Host peer, String channel, TrackedMessage message, SendTerms terms) {
    MessageId.Flow flow = new MessageId.Flow(host.name(), "r" + runs, peer.name(), channel);
    MessageId id = new MessageId(flow, numbers.merge(flow, 1L, Long::sum));
    HistoryEvent.Send send = new HistoryEvent.Send(id, message.number(), message.size(), terms);
    allSends.put(message, send);
    sent.add(message);
    write(send);
    if (store && !terms.request()) {
      write(new HistoryEvent.Stored(id));
    }
  }

  void writeLedger(Host peer) {
    if (!host.isUp() || paused) {
      return;
    }
    PeerReport report = host.report(peer);
    PeerReport.Traffic traffic = report.traffic();
    long data =
        List.of(Purpose.FIRST_SEND, Purpose.REPEAT, Purpose.REPAIR).stream()
            .mapToLong(purpose -> traffic.datagrams().getOrDefault(purpose, 0L))
            .sum();
    write(
        new HistoryEvent.Ledger(
            peer.name(),
            new HistoryEvent.Traffic(traffic.datagramsReceived(), traffic.datagramsSent(), data),
            new HistoryEvent.Unconfirmed(
                report.messages().unconfirmed(), report.messages().unconfirmedBytes()),
            0,
            0,
            report.link().requestedHeartbeatMs()));
  }

  private void onTaken(TrackedMessage message) {
    HistoryEvent.Send send = allSends.get(message);
    MessageId.Flow flow = send.id().flow();
    HandlerModel handler = host.handlerOf(message.channel());
    String id = send.id().toString();
    double holdMs = Time.toMs(handler.workNs());
    write(
        new HistoryEvent.Deliver(
            id, flow.sender(), flow.channel(), send.checksum(), message.marked(), holdMs));
    if (handler.rejectRate() == 1) {
      write(new HistoryEvent.Rejected(id));
    }
  }

  private void write(HistoryEvent event) {
    entries.add(new Entry(world.nowNs(), 0, event));
  }

  List<Line> lines() {
    List<Entry> all = new ArrayList<>(entries);
    sent.stream().filter(TrackedMessage::ended).forEach(message -> addOutcome(all, message));
    all.sort(Comparator.comparingLong(Entry::atNs).thenComparingInt(Entry::rank));
    List<Line> lines = new ArrayList<>();
    Entry start = all.get(0);
    for (Entry entry : all) {
      start = entry.event() instanceof HistoryEvent.Start ? entry : start;
      double ms = Time.toMs(entry.atNs() - start.atNs());
      lines.add(new Line((HistoryEvent.Start) start.event(), ms, entry.event()));
    }
    return lines;
  }

  private void addOutcome(List<Entry> all, TrackedMessage message) {
    HistoryEvent.Send send = allSends.get(message);
    boolean stored = store && !send.terms().request();
    Failure failure = message.failure();
    HistoryEvent outcome;
    if (failure == null) {
      var echo = send.terms().request() ? OptionalLong.of(send.checksum()) : OptionalLong.empty();
      outcome = new HistoryEvent.Confirmed(send.id(), echo);
    } else if (stored) {
      outcome =
          new HistoryEvent.Dead(send.id(), failure.cause().name(), failure.mayHaveBeenDelivered());
    } else {
      outcome =
          new HistoryEvent.Failed(
              send.id(), failure.cause().name(), failure.mayHaveBeenDelivered());
    }
    // A store says nothing of a message that it has delivered or replaced.
    if (!stored || (failure != null && failure.cause() != Failure.Cause.REPLACED)) {
      all.add(new Entry(message.endedNs(), 1, outcome));
    }
  }
}
