package dev.tactus.sidecar.http;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.util.RawValue;
import dev.tactus.sidecar.core.SidecarContext;
import dev.tactus.sidecar.http.HttpRoute.Trait;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Function;

/** The operator's routes: peers, status, metrics and probes. */
final class AdminRoutes {
  private static final String EXAMPLE = "{\"address\": \"127.0.0.1:7400\"}";
  private static final String PROMETHEUS = "text/plain; version=0.0.4; charset=utf-8";
  private static final Response OK = Response.text("text/plain", "ok\n");

  private final SidecarContext sidecar;
  private final PrometheusMeterRegistry registry;
  private final Executor blockingExecutor;

  AdminRoutes(SidecarContext sidecar, PrometheusMeterRegistry registry, Executor blockingExecutor) {
    this.sidecar = sidecar;
    this.registry = registry;
    this.blockingExecutor = blockingExecutor;
  }

  List<HttpRoute> routes() {
    return List.of(
        blockingRoute(
            "GET",
            "/v1/peers",
            request -> Response.text(JsonBodies.TYPE, sidecar.node.ledger().toJson())),
        blockingRoute("PUT", "/v1/peers/{peer}", this::addPeer),
        blockingRoute("DELETE", "/v1/peers/{peer}", this::removePeer),
        HttpRoute.of("GET", "/v1/status", request -> status()),
        blockingRoute("GET", "/metrics", request -> Response.text(PROMETHEUS, registry.scrape()))
            .with(Trait.PROBE),
        HttpRoute.open("/healthz", request -> OK).with(Trait.PROBE),
        HttpRoute.open(
                "/readyz", request -> sidecar.isDraining() ? Problem.draining().toResponse() : OK)
            .with(Trait.PROBE));
  }

  private HttpRoute blockingRoute(String method, String path, Function<Request, Response> handler) {
    return HttpRoute.of(
        method,
        path,
        request -> CompletableFuture.supplyAsync(() -> handler.apply(request), blockingExecutor));
  }

  private Response addPeer(Request request) {
    JsonNode address = JsonBodies.field(request.body(), "address", EXAMPLE);
    if (!address.isTextual()) {
      throw Problem.badRequest("the address must be a string, as in " + EXAMPLE);
    }
    try {
      sidecar.node.addPeer(request.path("peer"), address.textValue());
    } catch (IllegalStateException e) {
      throw sidecar.isDraining() ? Problem.draining() : new Problem(429, "full", e.getMessage());
    }
    return Response.NO_CONTENT;
  }

  private Response removePeer(Request request) {
    String peer = request.path("peer");
    sidecar.checkPeer(peer);
    if (sidecar.node.ledger(peer).isEmpty()) {
      throw new Problem(404, "unknown-peer", "no peer is named '" + peer + "'");
    }
    sidecar.node.removePeer(peer);
    return Response.NO_CONTENT;
  }

  private CompletableFuture<Response> status() {
    ObjectNode status =
        JsonBodies.object()
            .put("name", sidecar.node.name())
            .put("draining", sidecar.isDraining())
            .putPOJO("mailbox", sidecar.leases.stats());
    if (!sidecar.isDraining()) {
      sidecar.store().ifPresent(store -> status.set("store", StoreRoutes.toJson(store.status())));
    }
    return CompletableFuture.supplyAsync(
        () ->
            Response.json(
                200, status.putRawValue("ledger", new RawValue(sidecar.node.ledger().toJson()))),
        blockingExecutor);
  }
}
