package dev.tactus.internal.ledger;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class MeteredPeersTest {
  private final Set<String> metered = new HashSet<>();
  private final MeteredPeers peers =
      new MeteredPeers(
          peer -> assertThat(metered.add(peer)).isTrue(),
          peer -> assertThat(metered.remove(peer)).isTrue());

  @Test
  void belowTheLimitAPeerThatLeftKeepsItsMeters() {
    peers.onUp("a");
    peers.onAbsent("a");
    peers.onUp("b");

    assertThat(metered).containsExactlyInAnyOrder("a", "b");
  }

  @Test
  void theLongestAbsentPeerIsEvicted() {
    names("pod", 100).forEach(peers::onUp);
    List.of("pod 7", "pod 3", "pod 5").forEach(peers::onAbsent);
    peers.onUp("pod 7");

    peers.onUp("new");

    assertThat(metered).hasSize(100).contains("new", "pod 7", "pod 5").doesNotContain("pod 3");
  }

  @Test
  void aPeerThatCameWhileAllWereUpGetsTheMetersOfTheFirstToLeave() {
    names("pod", 100).forEach(peers::onUp);
    peers.onUp("gone");
    peers.onUp("waiting");
    peers.onAbsent("gone");
    assertThat(metered).doesNotContain("waiting");

    peers.onAbsent("pod 9");

    assertThat(metered).hasSize(100).contains("waiting").doesNotContain("pod 9");
  }

  @Test
  void absentListedPeersAreEvictedExceptTheLastTwenty() {
    names("device", 100).forEach(peers::onListed);

    names("live", 100).forEach(peers::onUp);

    assertThat(metered)
        .hasSize(100)
        .containsAll(names("live", 80))
        .containsAll(names("device", 100).subList(80, 100));
  }

  @Test
  void aListedPeerTakesTheMetersOfOneThatLeftOrWasForgotten() {
    names("pod", 100).forEach(peers::onUp);
    List.of("first", "second", "removed").forEach(peers::onListed);
    peers.onUnlisted("removed");
    peers.onForgotten("removed");

    peers.onAbsent("pod 0");
    peers.onForgotten("pod 1");
    peers.onForgotten("pod 2");

    assertThat(metered).hasSize(99).contains("first", "second").doesNotContain("removed");
  }

  private static List<String> names(String stem, int count) {
    return IntStream.range(0, count).mapToObj(i -> stem + " " + i).toList();
  }
}
