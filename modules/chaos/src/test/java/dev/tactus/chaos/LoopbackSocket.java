package dev.tactus.chaos;

import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;

/** A blocking socket on loopback. */
final class LoopbackSocket implements AutoCloseable {
  private final DatagramSocket socket;
  private SocketAddress lastSource;

  LoopbackSocket() throws IOException {
    this(0);
  }

  LoopbackSocket(int port) throws IOException {
    socket = new DatagramSocket(port, InetAddress.getLoopbackAddress());
    socket.setSoTimeout(20_000);
    socket.setReceiveBufferSize(1 << 20);
  }

  static InetSocketAddress at(String address) {
    return new InetSocketAddress(
        InetAddress.getLoopbackAddress(),
        Integer.parseInt(address.substring(address.lastIndexOf(':') + 1)));
  }

  String address() {
    return "127.0.0.1:" + socket.getLocalPort();
  }

  SocketAddress lastSource() {
    return lastSource;
  }

  void send(SocketAddress target, byte[] bytes) throws IOException {
    socket.send(new DatagramPacket(bytes, bytes.length, target));
  }

  void send(SocketAddress target, String text) throws IOException {
    send(target, text.getBytes(StandardCharsets.UTF_8));
  }

  byte[] receive() throws IOException {
    DatagramPacket packet = new DatagramPacket(new byte[65_536], 65_536);
    socket.receive(packet);
    lastSource = packet.getSocketAddress();
    return Arrays.copyOf(packet.getData(), packet.getLength());
  }

  String receiveText() throws IOException {
    return new String(receive(), StandardCharsets.UTF_8);
  }

  @Override
  public void close() {
    socket.close();
  }
}
