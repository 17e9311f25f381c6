package dev.tactus.store.internal;

import java.sql.SQLException;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * Remembers the peers that only call in. After a restart the endpoint does not know one until it
 * calls again, and only this tells its name from a mistyped one.
 *
 * <p>Threads: any may call it, under its monitor. It posts each change to the writer.
 */
final class UnlistedPeers {
  private final WriterContext ctx;
  private final int maxPeers;

  /** Those of earlier processes that have not called this one, the longest absent first. */
  private final Set<String> expected = new LinkedHashSet<>();

  private final Set<String> known = new HashSet<>();

  UnlistedPeers(WriterContext ctx, int maxPeers) {
    this.ctx = ctx;
    this.maxPeers = maxPeers;
  }

  synchronized void load() throws SQLException {
    expected.addAll(ctx.database.unlistedPeers.read());
  }

  /** Forgets those that the node now lists. For the I/O thread. */
  synchronized void onStart() {
    List.copyOf(expected).stream().filter(ctx.node().isListed()).forEach(this::stopExpecting);
  }

  synchronized boolean isExpected(String peer) {
    return expected.contains(peer);
  }

  /** For the I/O thread. */
  synchronized void onUp(String peer) {
    if (ctx.node().isListed().test(peer)) {
      onForgotten(peer);
    } else if (known.add(peer)) {
      expected.remove(peer);
      save(peer, true);
      while (!expected.isEmpty() && expected.size() + known.size() > maxPeers) {
        stopExpecting(expected.iterator().next());
      }
    }
  }

  synchronized void onForgotten(String peer) {
    stopExpecting(peer);
    if (known.remove(peer)) {
      save(peer, false);
    }
  }

  synchronized void stopExpecting(String peer) {
    if (expected.remove(peer)) {
      save(peer, false);
    }
  }

  private void save(String peer, boolean kept) {
    ctx.commands.post(
        () -> {
          ctx.database.unlistedPeers.set(peer, kept);
          ctx.commitWithin(WriterContext.LAZY_COMMIT_NS);
        });
  }
}
