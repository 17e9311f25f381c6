package dev.tactus.bench.systems;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tactus.bench.load.BenchTime;
import dev.tactus.bench.load.BenchTransport;
import dev.tactus.bench.load.ConnectionSpec;
import dev.tactus.bench.load.MessageSink;
import dev.tactus.bench.load.TransportConnection;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import org.jgroups.Address;
import org.jgroups.BytesMessage;
import org.jgroups.JChannel;
import org.jgroups.Message;
import org.jgroups.Receiver;
import org.jgroups.View;
import org.jspecify.annotations.Nullable;

/** JGroups over unicast UDP, as a cluster of two. */
record JGroupsTransport() implements BenchTransport {
  private static final String STACK =
      """
      <config xmlns="urn:org:jgroups">
        <UDP bind_addr="%s" bind_port="%d" port_range="0" ip_mcast="false" diag.enabled="false"
             ucast_send_buf_size="4M" ucast_recv_buf_size="4M"
             bundler.capacity="131072" bundler.max_size="%d"/>
        <TCPPING initial_hosts="%s[%d]" port_range="0"/>
        <FD_ALL3/>
        <pbcast.NAKACK2 use_mcast_xmit="false"/>
        <UNICAST3 xmit_interval="%d"/>
        <pbcast.STABLE/>
        <pbcast.GMS print_local_addr="false" join_timeout="%d" leave_timeout="50"/>
        <UFC max_credits="2M" min_threshold="0.4"/>
        <FRAG2 frag_size="%d"/>
      </config>
      """;

  @Override
  public TransportConnection listen(ConnectionSpec spec, MessageSink sink) throws Exception {
    return new Member(stack(spec, spec.receiver(), 1), sink);
  }

  @Override
  public TransportConnection connect(ConnectionSpec spec, MessageSink sink) throws Exception {
    Member member = new Member(stack(spec, spec.sender(), 3000), sink);
    if (!BenchTime.await(10, () -> member.other != null)) {
      member.close();
      throw new IOException("JGroups did not join " + spec.receiver());
    }
    return member;
  }

  private static String stack(ConnectionSpec spec, InetSocketAddress local, int joinTimeoutMs) {
    boolean onLink = spec.pattern().onLink();
    return STACK.formatted(
        local.getHostString(),
        local.getPort(),
        onLink ? 1400 : 64_000,
        spec.receiver().getHostString(),
        spec.receiver().getPort(),
        onLink ? 25 : 500,
        joinTimeoutMs,
        onLink ? 1200 : 60_000);
  }

  private static final class Member implements TransportConnection, Receiver {
    private final MessageSink sink;
    private final JChannel channel;
    private volatile @Nullable Address other;

    Member(String stack, MessageSink sink) throws Exception {
      this.sink = sink;
      channel = new JChannel(new ByteArrayInputStream(stack.getBytes(UTF_8)));
      channel.setReceiver(this).connect("bench");
    }

    @Override
    public void viewAccepted(View view) {
      for (Address member : view) {
        if (!member.equals(channel.getAddress())) {
          other = member;
        }
      }
    }

    @Override
    public void receive(Message message) {
      long sequence = ByteBuffer.wrap(message.getArray()).getLong(message.getOffset());
      sink.accept(sequence, message.getLength());
    }

    @Override
    public void send(byte[] message) throws Exception {
      // JGroups keeps the array until it is acknowledged.
      channel.send(new BytesMessage(other, message.clone()));
    }

    @Override
    public void close() {
      channel.close();
    }
  }
}
