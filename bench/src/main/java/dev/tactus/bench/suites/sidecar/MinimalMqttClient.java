package dev.tactus.bench.suites.sidecar;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.ByteBuffer;

/**
 * The little of MQTT 3.1.1 that the load needs, for packets of under 128 bytes. A full client would
 * take more of the two cores than the brokers that it measures.
 */
final class MinimalMqttClient implements AutoCloseable {
  static final int PUBLISH_QOS_1 = 0x32;
  static final int PUBACK = 0x40;

  private static final int CONNECT = 0x10;
  private static final int CONNACK = 0x20;
  private static final int SUBSCRIBE = 0x82;
  private static final int SUBACK = 0x90;
  private static final int MAX_LENGTH = 127;

  private final Socket socket;
  private final DataInputStream in;
  private final DataOutputStream out;
  private final ByteBuffer body = ByteBuffer.allocate(MAX_LENGTH);
  private final Input buffered;

  MinimalMqttClient(int port) throws IOException {
    socket = new Socket(InetAddress.getLoopbackAddress(), port);
    socket.setTcpNoDelay(true);
    buffered = new Input(socket);
    in = new DataInputStream(buffered);
    out = new DataOutputStream(new BufferedOutputStream(socket.getOutputStream(), 1 << 16));
    // Level 4, a clean session, no keep-alive and no identifier.
    write(CONNECT, new byte[] {0, 4, 'M', 'Q', 'T', 'T', 4, 2, 0, 0, 0, 0});
    flush();
    if (read(CONNACK).getShort() != 0) {
      throw new IOException("the broker refused the connection");
    }
  }

  void subscribe(String filter) throws IOException {
    byte[] text = filter.getBytes(UTF_8);
    ByteBuffer packet = ByteBuffer.allocate(text.length + 5).putShort((short) 1);
    write(SUBSCRIBE, packet.putShort((short) text.length).put(text).put((byte) 1).array());
    flush();
    if (read(SUBACK).get(2) != 1) {
      throw new IOException("the broker did not grant QoS 1");
    }
  }

  void write(int firstByte, byte[] packet) throws IOException {
    out.write(firstByte);
    out.write(packet.length);
    out.write(packet);
  }

  void flush() throws IOException {
    out.flush();
  }

  /** Reads a packet of this kind. Its body is valid until the next. */
  ByteBuffer read(int firstByte) throws IOException {
    int kind = in.readUnsignedByte();
    int length = in.readUnsignedByte();
    if (kind != firstByte || length > MAX_LENGTH) {
      throw new IOException("expected the packet 0x%X, but got 0x%X".formatted(firstByte, kind));
    }
    in.readFully(body.array(), 0, length);
    return body.clear().limit(length);
  }

  /** Says whether the next read has to go to the socket. */
  boolean isDrained() {
    return buffered.isEmpty();
  }

  @Override
  public void close() throws IOException {
    socket.close();
  }

  private static final class Input extends BufferedInputStream {
    Input(Socket socket) throws IOException {
      super(socket.getInputStream(), 1 << 16);
    }

    boolean isEmpty() {
      return pos >= count;
    }
  }
}
