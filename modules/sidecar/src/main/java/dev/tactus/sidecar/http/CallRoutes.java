package dev.tactus.sidecar.http;

import dev.tactus.Message;
import dev.tactus.sidecar.core.SidecarContext;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Makes a call, and answers with its reply. */
final class CallRoutes {
  private final SidecarContext sidecar;

  CallRoutes(SidecarContext sidecar) {
    this.sidecar = sidecar;
  }

  List<HttpRoute> routes() {
    return List.of(
        HttpRoute.of("POST", "/v1/peers/{peer}/channels/{channel}/request", this::call)
            .withParameters("deadline", "worth")
            .withBody(sidecar.node.maxMessageBytes()));
  }

  private CompletableFuture<Response> call(Request request) {
    if (request.headers().contains("Idempotency-Key")) {
      throw Problem.badRequest(
          "a call keeps no Idempotency-Key; pass it to the responder as a Tactus-Header");
    }
    List<String> replicas = List.of(request.path("peer").split("\\+", -1));
    CompletableFuture<Message> reply =
        sidecar.forwarder.request(
            replicas, request.path("channel"), request.body(), request.sendOptions());
    CompletableFuture<Response> response = reply.thenApply(CallRoutes::answer);
    response.whenComplete((done, clientLeft) -> reply.cancel(false));
    return response;
  }

  private static Response answer(Message reply) {
    Response response =
        Response.of(200, "application/octet-stream", reply.payload())
            .with("Tactus-From", RequestTarget.encode(reply.sender()));
    return MessageHeaders.addTo(response, reply.headers());
  }
}
