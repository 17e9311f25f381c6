package dev.tactus.bench.suites.calls;

import dev.tactus.bench.load.ConnectionSpec;
import dev.tactus.bench.systems.SelfSigned;
import io.grpc.CallOptions;
import io.grpc.KnownLength;
import io.grpc.ManagedChannel;
import io.grpc.MethodDescriptor;
import io.grpc.Server;
import io.grpc.ServerServiceDefinition;
import io.grpc.TlsChannelCredentials;
import io.grpc.TlsServerCredentials;
import io.grpc.netty.shaded.io.grpc.netty.NettyChannelBuilder;
import io.grpc.netty.shaded.io.grpc.netty.NettyServerBuilder;
import io.grpc.netty.shaded.io.netty.channel.unix.RawUnixChannelOption;
import io.grpc.netty.shaded.io.netty.handler.ssl.util.InsecureTrustManagerFactory;
import io.grpc.stub.ClientCalls;
import io.grpc.stub.ServerCalls;
import io.grpc.stub.StreamObserver;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.concurrent.CompletableFuture;

/**
 * gRPC-Java's unary calls on one connection: epoll, BBR, TLS by BoringSSL, and no thread hand-off.
 */
record GrpcCalls() implements CallSystem {
  private static final String SERVICE = "bench.Echo";
  private static final int NAME_BYTES = 16;
  private static final RawUnixChannelOption CONGESTION =
      new RawUnixChannelOption("TCP_CONGESTION", 6, 13, NAME_BYTES);
  private static final MethodDescriptor<byte[], byte[]> ECHO =
      MethodDescriptor.newBuilder(new Bytes(), new Bytes())
          .setType(MethodDescriptor.MethodType.UNARY)
          .setFullMethodName(SERVICE + "/Echo")
          .build();

  @Override
  public AutoCloseable serve(ConnectionSpec spec) throws IOException {
    ServerCalls.UnaryMethod<byte[], byte[]> echo =
        (request, reply) -> {
          reply.onNext(request);
          reply.onCompleted();
        };
    var tls = TlsServerCredentials.newBuilder().keyManager(SelfSigned.keys().getKeyManagers());
    Server server =
        NettyServerBuilder.forAddress(spec.receiver(), tls.build())
            .directExecutor()
            .withChildOption(CONGESTION, bbr())
            .addService(
                ServerServiceDefinition.builder(SERVICE)
                    .addMethod(ECHO, ServerCalls.asyncUnaryCall(echo))
                    .build())
            .build()
            .start();
    return server::shutdownNow;
  }

  @Override
  public Client connect(ConnectionSpec spec) {
    var tls =
        TlsChannelCredentials.newBuilder()
            .trustManager(InsecureTrustManagerFactory.INSTANCE.getTrustManagers());
    ManagedChannel channel =
        NettyChannelBuilder.forAddress(spec.receiver(), tls.build())
            .directExecutor()
            .disableRetry()
            .withOption(CONGESTION, bbr())
            .build();
    return new Client() {
      @Override
      public CompletableFuture<byte[]> call(byte[] request) {
        Answer answer = new Answer();
        ClientCalls.asyncUnaryCall(channel.newCall(ECHO, CallOptions.DEFAULT), request, answer);
        return answer;
      }

      @Override
      public void close() {
        channel.shutdownNow();
      }
    };
  }

  private static ByteBuffer bbr() {
    return ByteBuffer.allocate(NAME_BYTES).put(0, "bbr".getBytes(StandardCharsets.US_ASCII));
  }

  /** As gRPC's own future stub, it completes once the call's status has come. */
  private static final class Answer extends CompletableFuture<byte[]>
      implements StreamObserver<byte[]> {
    private byte[] reply = {};

    @Override
    public void onNext(byte[] value) {
      reply = value;
    }

    @Override
    public void onError(Throwable failure) {
      completeExceptionally(failure);
    }

    @Override
    public void onCompleted() {
      complete(reply);
    }
  }

  /** Passes bytes as they are, which spares gRPC the work of Protocol Buffers. */
  private static final class Bytes implements MethodDescriptor.Marshaller<byte[]> {
    @Override
    public InputStream stream(byte[] value) {
      return new ByteArrayInputStream(value);
    }

    @Override
    public byte[] parse(InputStream stream) {
      try {
        return stream instanceof KnownLength
            ? stream.readNBytes(stream.available())
            : stream.readAllBytes();
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }
}
