package dev.tactus.protocol;

import dev.tactus.model.Prices;
import dev.tactus.protocol.api.Capability;
import dev.tactus.protocol.api.PathAddress;
import dev.tactus.protocol.api.PathReport;
import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.session.Session;
import dev.tactus.protocol.sr.send.PathScheduler;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The paths of a session that may have several, or whose links have names. It opens one for each
 * pair of our links and the peer's listed addresses, accepts those that the peer opens, and keeps
 * one over TCP in use only while its twin over UDP has failed. A path stays until the session ends,
 * so no path id, and no nonce, is used twice.
 */
final class PathManager {
  /** The most paths that each side opens, beside the handshake's. */
  static final int MAX_OPENED = 8;

  /**
   * Heartbeats of the peer bring acks of ours. The primary path is pinged after so many without.
   */
  private static final int ACK_GAP_HEARTBEATS = 3;

  private static final long MIN_ACK_GAP_NS = Time.SECOND;

  private final Peer peer;
  private final Connection connection;
  private final List<ManagedPath> paths = new ArrayList<>(2);
  private final PathScheduler scheduler;

  /** Otherwise there is one path, and the {@link SessionManager} moves it between the links. */
  private final boolean multipath;

  private int opened;

  PathManager(long nowNs, Peer peer, Connection connection, SessionPath first) {
    this.peer = peer;
    this.connection = connection;
    Session.Terms terms = connection.session.terms();
    multipath = terms.theirs().has(Capability.MULTIPATH);
    ManagedPath managed = manage(nowNs, first, terms.dialed());
    scheduler =
        connection.sender.schedulePaths(managed.scheduled, peer.shared.settings().detectWithinNs());
  }

  /** Whether the peer may open a path with this id. The dialer's are odd. */
  static boolean isPeersId(Session.Terms terms, int id) {
    return terms.theirs().has(Capability.MULTIPATH)
        && id <= 2 * MAX_OPENED
        && (id % 2 == 0) == terms.dialed();
  }

  SessionPath primary() {
    for (ManagedPath each : paths) {
      if (each.scheduled.equals(scheduler.primary())) {
        return each.path;
      }
    }
    throw new IllegalStateException("the primary path is not managed");
  }

  /** Whether frames of the session may ride on this path, as they can be expected to arrive. */
  boolean isWorking(SessionPath path) {
    for (ManagedPath each : paths) {
      if (each.path.equals(path)) {
        return each.scheduled.isWorking();
      }
    }
    return false;
  }

  /** Takes a path that the peer has opened. */
  void accept(long nowNs, SessionPath path) {
    scheduler.add(manage(nowNs, path, false).scheduled);
  }

  /** A handshake has shown that the peer's live session is at this address. */
  void onReached(long nowNs, PathAddress address) {
    ManagedPath found = multipath ? find(address) : paths.get(0);
    if (found == null && !peer.sessions.addresses.areSeveral()) {
      found = paths.get(0);
    }
    if (found != null) {
      found.target = address;
      found.path.moveTo(nowNs, address);
      found.onProven();
    }
  }

  /** The peer is heard again, so any of the paths may work. */
  void onPeerReturned() {
    paths.forEach(ManagedPath::pingSoon);
  }

  /** Returns the addresses that the only path should move to, toward a peer that takes no more. */
  List<PathAddress> betterAddresses() {
    if (multipath) {
      return List.of();
    }
    ManagedPath only = paths.get(0);
    PathAddress present = only.path.validator.address();
    LinkTable links = peer.shared.links;
    Prices prices = peer.shared.settings().policy().prices();
    boolean failed = only.hasFailed() || !links.isUp(present.link());
    return peer.sessions.addresses.candidates().stream()
        .filter(other -> failed || links.isCheaper(other.link(), present.link(), prices))
        .toList();
  }

  void onTime(long nowNs) {
    LinkTable links = peer.shared.links;
    List<PathAddress> candidates = peer.sessions.addresses.candidates();
    for (ManagedPath each : paths) {
      each.account.useLink(nowNs, each.path.validator.address().link(), addressIndex(each));
      each.onTime(nowNs);
    }
    for (int i = 0;
        multipath && peer.sessions.addresses.areSeveral() && i < candidates.size();
        i++) {
      openIfNeeded(nowNs, candidates.get(i), candidates);
    }
    for (ManagedPath each : paths) {
      each.setWanted(links.isUp(each.path.validator.address().link()) && !hasWorkingTwin(each));
      each.onTime(nowNs);
      each.path.validator.setPinned(isPinned(each));
    }
    scheduler.onTime(nowNs);
    long gapNs = Math.max(MIN_ACK_GAP_NS, ACK_GAP_HEARTBEATS * connection.slowerHeartbeatNs());
    for (int i = 0; hasChoice() && i < paths.size(); i++) {
      ManagedPath each = paths.get(i);
      each.expectAcksEvery(each.scheduled.equals(scheduler.primary()) ? gapNs : Time.NEVER);
      each.pollPing(nowNs);
    }
  }

  long deadlineNs(long nowNs) {
    long deadlineNs = scheduler.deadlineNs();
    for (ManagedPath each : paths) {
      long pingNs = hasChoice() ? each.pingDueNs() : Time.NEVER;
      deadlineNs = Math.min(deadlineNs, Math.min(pingNs, each.deadlineNs(nowNs)));
    }
    return deadlineNs;
  }

  /** Says in a sentence how the paths are used, if there is a choice. */
  String reason() {
    return paths.size() > 1 ? " " + scheduler.reason() : "";
  }

  List<PathReport> report() {
    boolean up = peer.failureDetector.isUp();
    return paths.stream().map(each -> each.report(up, scheduler.isChosen(each.scheduled))).toList();
  }

  void close() {
    paths.forEach(each -> each.account.close());
  }

  /** While a path works, the end that chooses among ways keeps it, and the other end follows. */
  private boolean isPinned(ManagedPath path) {
    return path.scheduled.isWorking()
        && peer.sessions.addresses.areSeveral()
        && (path.own || !multipath);
  }

  /** Whether there is anywhere else to go, and so any use in knowing that a path has failed. */
  private boolean hasChoice() {
    return paths.size() > 1
        || peer.shared.links.areSeveral()
        || peer.sessions.addresses.areSeveral();
  }

  private ManagedPath manage(long nowNs, SessionPath path, boolean own) {
    ManagedPath managed = new ManagedPath(nowNs, peer, path, own, multipath);
    managed.account.useLink(nowNs, managed.target.link(), addressIndex(managed));
    paths.add(managed);
    return managed;
  }

  private int addressIndex(ManagedPath path) {
    return path.own ? Math.max(0, peer.sessions.addresses.indexOf(path.target.remote())) : 0;
  }

  private @Nullable ManagedPath find(PathAddress address) {
    for (ManagedPath each : paths) {
      if (each.target.equals(address) || each.path.validator.address().equals(address)) {
        return each;
      }
    }
    return null;
  }

  private void openIfNeeded(long nowNs, PathAddress address, List<PathAddress> candidates) {
    LinkTable links = peer.shared.links;
    if (find(address) != null) {
      return;
    }
    if (links.isTcp(address.link())) {
      ManagedPath twin = find(new PathAddress(links.udpOf(address.link()), address.remote()));
      if (twin == null || !twin.hasFailed()) {
        return;
      }
    }
    // The peer's host name may have a new address, and its old one no further use.
    for (ManagedPath each : paths) {
      if (each.own && each.target.link() == address.link() && !candidates.contains(each.target)) {
        if (each.hasFailed() || opened == MAX_OPENED) {
          each.retarget(nowNs, address);
          return;
        }
      }
    }
    if (opened < MAX_OPENED) {
      int id = 2 * ++opened - (connection.session.terms().dialed() ? 1 : 0);
      scheduler.add(manage(nowNs, connection.paths.open(id, address), true).scheduled);
    }
  }

  private boolean hasWorkingTwin(ManagedPath path) {
    LinkTable links = peer.shared.links;
    if (!links.isTcp(path.path.validator.address().link())) {
      return false;
    }
    return paths.stream()
        .anyMatch(
            other ->
                !links.isTcp(other.path.validator.address().link())
                    && other.account.hasSameEnds(path.account)
                    && other.scheduled.usable
                    && !other.hasFailed());
  }
}
