package dev.tactus.protocol;

import dev.tactus.protocol.api.PathAddress;
import dev.tactus.protocol.api.PathReport;
import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.api.Transmitter;
import dev.tactus.protocol.session.Session;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The paths of one session. Most have one, and need no {@link PathManager}. */
final class PathSet {
  /** GOODBYE and ROLLBACK are never acked, so each is sent several times. */
  private static final int FINAL_COPIES = 3;

  private final Peer peer;
  private final Connection connection;

  /** The first is the handshake's. */
  private List<SessionPath> paths;

  private SessionPath primary;

  /** Absent while there is one path, and no link at its ends has a name. */
  private @Nullable PathManager manager;

  PathSet(Peer peer, Connection connection, SessionPath first) {
    this.peer = peer;
    this.connection = connection;
    paths = List.of(first);
    primary = first;
  }

  int size() {
    return paths.size();
  }

  SessionPath get(int index) {
    return paths.get(index);
  }

  /** The path that heartbeats and control frames take. */
  SessionPath primary() {
    return primary;
  }

  /** Starts to bill each path by its links, and to choose among them. */
  void manage(long nowNs) {
    manager(nowNs);
  }

  void onTime(long nowNs) {
    if (manager != null || peer.sessions.addresses.areSeveral()) {
      manager(nowNs).onTime(nowNs);
      primary = manager(nowNs).primary();
    }
  }

  long deadlineNs(long nowNs) {
    return manager == null ? Time.NEVER : manager.deadlineNs(nowNs);
  }

  @Nullable SessionPath withId(int id) {
    for (int i = 0; i < paths.size(); i++) {
      if (paths.get(i).session.pathId() == id) {
        return paths.get(i);
      }
    }
    return null;
  }

  /** Opens a further path. */
  SessionPath open(int id, PathAddress address) {
    return add(new SessionPath(peer, connection.session.ofPath(id), address, true));
  }

  /** Takes a path that the peer has opened, by an authentic packet under these keys. */
  SessionPath accept(long nowNs, Session keys, PathAddress from) {
    SessionPath path = add(new SessionPath(peer, keys, from, false));
    manager(nowNs).accept(nowNs, path);
    return path;
  }

  PathAddress address() {
    return primary.validator.address();
  }

  /** Those of all paths that are proven. */
  List<PathAddress> addresses() {
    return paths.stream()
        .filter(path -> path.validator.isValidated())
        .map(path -> path.validator.address())
        .toList();
  }

  boolean leadsTo(InetSocketAddress address) {
    return addresses().stream().anyMatch(each -> each.remote().equals(address));
  }

  /** Returns where its path should move to, if the peer takes only one. */
  List<PathAddress> betterAddresses() {
    return manager == null ? List.of() : manager.betterAddresses();
  }

  /** A handshake has shown that the peer's end of this session is at this address. */
  void onReached(long nowNs, PathAddress address) {
    if (manager == null) {
      primary.moveTo(nowNs, address);
    } else {
      manager.onReached(nowNs, address);
    }
  }

  List<PathReport> report() {
    return manager == null ? List.of() : manager.report();
  }

  String reason() {
    return manager == null ? "" : manager.reason();
  }

  /** Starts afresh, after a long silence. */
  void restart(long nowNs) {
    paths.forEach(path -> path.recovery.restart(nowNs));
    if (manager != null) {
      manager.onPeerReturned();
    }
  }

  void onProcessPaused(long nowNs) {
    paths.forEach(path -> path.recovery.onProcessPaused(nowNs));
  }

  /** Keeps little for a peer that is suspected. */
  void onSuspected(long nowNs) {
    for (SessionPath path : paths) {
      path.recovery.onSuspected(nowNs);
      path.session.trim();
    }
  }

  void close() {
    peer.context.setLink(peer.context.handshakeLink());
    peer.context.budget().followLink(null);
    if (manager != null) {
      manager.close();
    }
  }

  boolean isKeyPhaseAheadOfPeer() {
    return any(SessionPath::isKeyPhaseAheadOfPeer);
  }

  int ackDuplicates(long nowNs, Transmitter out) {
    int sent = 0;
    for (int i = 0; i < paths.size(); i++) {
      sent += paths.get(i).ackDuplicate(nowNs, out);
    }
    return sent;
  }

  boolean any(Predicate<SessionPath> test) {
    for (int i = 0; i < paths.size(); i++) {
      if (test.test(paths.get(i))) {
        return true;
      }
    }
    return false;
  }

  /** The path of each copy of a frame that ends the session. */
  List<SessionPath> finalCopies() {
    List<SessionPath> copies = new ArrayList<>(Collections.nCopies(FINAL_COPIES, primary));
    paths.stream().filter(path -> !path.equals(primary) && isWorking(path)).forEach(copies::add);
    return copies;
  }

  /** Whether frames of the session may ride on a path. */
  boolean isWorking(SessionPath path) {
    return path.equals(primary) || (manager != null && manager.isWorking(path));
  }

  /** Whether pings show that the primary path works, which only one among several gets. */
  boolean isPrimaryAnswering() {
    return manager != null && paths.size() > 1 && manager.isWorking(primary);
  }

  /** Confirmations leave with an ack that is owed, if one is. */
  SessionPath confirmPath() {
    for (int i = 0; manager != null && !primary.owesAck() && i < paths.size(); i++) {
      if (paths.get(i).owesAck() && isWorking(paths.get(i))) {
        return paths.get(i);
      }
    }
    return primary;
  }

  private PathManager manager(long nowNs) {
    if (manager == null) {
      manager = new PathManager(nowNs, peer, connection, paths.get(0));
    }
    return manager;
  }

  private SessionPath add(SessionPath path) {
    paths = Stream.concat(paths.stream(), Stream.of(path)).toList();
    return path;
  }
}
