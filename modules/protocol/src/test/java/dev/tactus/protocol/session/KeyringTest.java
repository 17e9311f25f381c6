package dev.tactus.protocol.session;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.AbstractMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class KeyringTest {
  @Test
  void aKeysOwnerIsFoundWithoutASearchOfAllNames() {
    AtomicInteger searches = new AtomicInteger();
    Map<String, List<byte[]>> trusted =
        new AbstractMap<>() {
          @Override
          public Set<Entry<String, List<byte[]>>> entrySet() {
            searches.incrementAndGet();
            return Map.of("one", List.of(new byte[] {1}, new byte[] {2})).entrySet();
          }
        };
    Keyring keyring = Keyring.EMPTY.withIdentities(StaticKey.of(new byte[32]), trusted);
    searches.set(0);
    assertThat(keyring.ownerOf(new byte[] {2})).contains("one");
    assertThat(keyring.ownerOf(new byte[] {3})).isEmpty();
    assertThat(searches).hasValue(0);
  }
}
