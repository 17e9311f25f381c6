package dev.tactus.chaos;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.tactus.faults.Faults;
import java.io.IOException;
import java.net.SocketAddress;
import java.time.Duration;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ChaosProxyTest {
  @ParameterizedTest
  @ValueSource(strings = {"none", "delay=2ms"})
  void passesEverySizeUnchangedBothWays(String faults) throws IOException {
    try (LoopbackSocket server = new LoopbackSocket();
        LoopbackSocket client = new LoopbackSocket();
        ChaosProxy proxy = ChaosProxy.start(server.address())) {
      proxy.setFaults(Faults.parse(faults));
      for (int size : new int[] {0, 1, 1200, 2049, 65_507}) {
        byte[] sent = new byte[size];
        new Random(size).nextBytes(sent);
        client.send(proxy.address(), sent);
        assertThat(server.receive()).isEqualTo(sent);
        server.send(server.lastSource(), sent);
        assertThat(client.receive()).isEqualTo(sent);
        assertThat(client.lastSource()).isEqualTo(proxy.address());
      }
    }
  }

  @Test
  void eachClientGetsItsOwnAnswers() throws IOException {
    try (LoopbackSocket server = new LoopbackSocket();
        LoopbackSocket first = new LoopbackSocket();
        LoopbackSocket second = new LoopbackSocket();
        ChaosProxy proxy = ChaosProxy.start(server.address())) {
      first.send(proxy.address(), "1");
      server.receive();
      SocketAddress firstSource = server.lastSource();
      second.send(proxy.address(), "2");
      server.receive();
      server.send(server.lastSource(), "for second");
      server.send(firstSource, "for first");
      assertThat(first.receiveText()).isEqualTo("for first");
      assertThat(second.receiveText()).isEqualTo("for second");
    }
  }

  @Test
  void jitterDelaysWithoutReordering() throws IOException {
    try (LoopbackSocket server = new LoopbackSocket();
        LoopbackSocket client = new LoopbackSocket();
        ChaosProxy proxy = ChaosProxy.start(server.address())) {
      proxy.setUpstreamFaults(Faults.parse("delay=60ms,jitter=20ms"));
      long startNs = System.nanoTime();
      for (int i = 0; i < 100; i++) {
        client.send(proxy.address(), "" + i);
      }
      for (int i = 0; i < 100; i++) {
        assertThat(server.receiveText()).isEqualTo("" + i);
        assertThat(System.nanoTime() - startNs).isGreaterThan(Duration.ofMillis(40).toNanos());
      }
    }
  }

  @Test
  void closingFreesThePort() throws IOException {
    try (LoopbackSocket server = new LoopbackSocket()) {
      ChaosProxy proxy = ChaosProxy.start(server.address());
      String listen = "127.0.0.1:" + proxy.address().getPort();
      assertThatIOException()
          .isThrownBy(() -> ChaosProxy.start(listen, server.address()))
          .withMessageContaining(listen);
      proxy.close();
      assertThatIllegalStateException().isThrownBy(() -> proxy.setFaults(Faults.NONE));
      try (ChaosProxy again = ChaosProxy.start(listen, server.address())) {
        assertThat(again.address()).isEqualTo(proxy.address());
      }
    }
  }
}
