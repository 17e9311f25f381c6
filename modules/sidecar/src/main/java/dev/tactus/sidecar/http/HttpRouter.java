package dev.tactus.sidecar.http;

import dev.tactus.sidecar.core.SidecarContext;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import io.netty.channel.Channel;
import io.netty.channel.ChannelOption;
import io.netty.channel.ChannelPipeline;
import io.netty.handler.codec.http.HttpRequest;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.stream.Stream;

/** The table of routes, and the checks that a request passes before its body is read. */
public final class HttpRouter {
  private static final byte[] NO_BODY = {};

  private final SidecarContext sidecar;
  private final PrometheusMeterRegistry registry;
  private final ReceiveRoutes receiveRoutes;
  private final Set<Channel> idle = new LinkedHashSet<>();
  private final Map<HttpRoute, List<String>> patterns = new LinkedHashMap<>();

  /** Calls that wait for the node run on the given executor, off the loop. */
  public HttpRouter(
      SidecarContext sidecar, PrometheusMeterRegistry registry, Executor blockingExecutor) {
    this.sidecar = sidecar;
    this.registry = registry;
    receiveRoutes = new ReceiveRoutes(sidecar);
    Stream.of(
            new SendRoutes(sidecar).routes(),
            new CallRoutes(sidecar).routes(),
            receiveRoutes.routes(),
            new AckRoutes(sidecar).routes(),
            new AdminRoutes(sidecar, registry, blockingExecutor).routes(),
            new StoreRoutes(sidecar).routes(),
            StaticAssets.routes())
        .flatMap(List::stream)
        .forEach(route -> patterns.put(route, route.segments()));
  }

  /** Adds the handlers of one connection. */
  public void serve(ChannelPipeline pipeline, boolean overLimit) {
    pipeline.channel().config().setOption(ChannelOption.ALLOW_HALF_CLOSURE, true);
    pipeline.addLast(
        HttpFraming.codec(), new HttpConnection(sidecar, this, pipeline.channel(), overLimit));
  }

  /** Ends the long polls and streams, since no message will be leased any more. */
  public void drain() {
    receiveRoutes.drain();
  }

  /** Frees a slot for a new connection, so that clients' pools cannot keep out other clients. */
  public boolean closeLongestIdle() {
    if (idle.isEmpty()) {
      return false;
    }
    Channel longest = idle.iterator().next();
    idle.remove(longest);
    longest.close();
    return true;
  }

  void beginIdle(Channel connection) {
    idle.add(connection);
  }

  /** Returns whether the connection was between requests. */
  boolean endIdle(Channel connection) {
    return idle.remove(connection);
  }

  Set<HttpRoute> routes() {
    return patterns.keySet();
  }

  /** Returns the request, as yet without its body, or throws a {@link Problem}. */
  Request admit(HttpRequest head) {
    RequestTarget target = RequestTarget.parse(head.uri());
    String method = head.method().name();
    List<String> allowed = new ArrayList<>();
    for (Map.Entry<HttpRoute, List<String>> entry : patterns.entrySet()) {
      HttpRoute route = entry.getKey();
      Map<String, String> values = target.match(entry.getValue());
      if (values == null) {
        continue;
      }
      if (route.methods().contains(method)) {
        if (!route.is(HttpRoute.Trait.OPEN)) {
          HttpAccessControl.check(head.headers(), sidecar.credentials());
          checkParameters(route, target.query());
        }
        return new Request(
            route, values, target.query(), head.headers(), NO_BODY, new CompletableFuture<>());
      }
      allowed.addAll(route.methods());
    }
    throw allowed.isEmpty()
        ? new Problem(404, "no-route", "no route has this path; /openapi.yaml lists them")
        : Problem.wrongMethod(method, String.join(", ", allowed));
  }

  void count(String route, int status) {
    String node = sidecar.node.name();
    registry
        .counter(
            "tactus.sidecar.http.requests", "node", node, "route", route, "status", "" + status)
        .increment();
  }

  /** A misspelt deadline must not become a send that waits for ever. */
  private static void checkParameters(HttpRoute route, Map<String, List<String>> query) {
    query.forEach(
        (name, values) -> {
          if (!route.parameters().contains(name)) {
            String known = String.join(", ", new TreeSet<>(route.parameters()));
            throw Problem.badRequest(
                "unknown parameter '%s'; this route takes %s"
                    .formatted(name, known.isEmpty() ? "none" : known));
          }
          if (values.size() > 1) {
            throw Problem.badRequest("the parameter '" + name + "' is given twice");
          }
        });
  }
}
