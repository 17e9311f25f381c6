package dev.tactus;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.micrometer.observation.Observation;
import io.micrometer.observation.ObservationHandler;
import io.micrometer.observation.ObservationRegistry;
import io.micrometer.tracing.handler.DefaultTracingObservationHandler;
import io.micrometer.tracing.handler.PropagatingReceiverTracingObservationHandler;
import io.micrometer.tracing.handler.PropagatingSenderTracingObservationHandler;
import io.micrometer.tracing.otel.bridge.OtelCurrentTraceContext;
import io.micrometer.tracing.otel.bridge.OtelPropagator;
import io.micrometer.tracing.otel.bridge.OtelTracer;
import io.opentelemetry.api.trace.SpanKind;
import io.opentelemetry.api.trace.StatusCode;
import io.opentelemetry.api.trace.Tracer;
import io.opentelemetry.api.trace.propagation.W3CTraceContextPropagator;
import io.opentelemetry.context.propagation.ContextPropagators;
import io.opentelemetry.sdk.testing.exporter.InMemorySpanExporter;
import io.opentelemetry.sdk.trace.SdkTracerProvider;
import io.opentelemetry.sdk.trace.data.SpanData;
import io.opentelemetry.sdk.trace.export.SimpleSpanProcessor;
import java.io.IOException;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Each node has a tracer of its own, so only the headers can join their spans. */
@Timeout(60)
class TracingTest {
  private final InMemorySpanExporter exporter = InMemorySpanExporter.create();

  @Test
  void oneTraceRunsFromTheCallerThroughTheFarHandlerAndBack() {
    ObservationRegistry ofShop = registry();
    try (Node billing = Node.builder("billing").observationRegistry(registry()).start();
        Node shop =
            Node.builder("shop")
                .observationRegistry(ofShop)
                .peer("billing", "127.0.0.1:" + billing.address().getPort())
                .start()) {
      billing
          .messages()
          .on("price")
          .respond(
              request -> {
                billing.send("shop", "audit", new byte[0]);
                return Reply.EMPTY;
              });
      shop.subscribe(
          "audit",
          message -> {
            throw new IOException("the audit log is full");
          });
      Observation.createNotStarted("checkout", ofShop)
          .observe(() -> shop.request("billing", "price", new byte[0]).join());
      await()
          .atMost(Duration.ofSeconds(50))
          .until(() -> exporter.getFinishedSpanItems().size() == 5);
    }

    SpanData parent = span("checkout");
    Map<String, SpanKind> way = new LinkedHashMap<>();
    way.put("request price", SpanKind.CLIENT);
    way.put("handle price", SpanKind.SERVER);
    way.put("send audit", SpanKind.PRODUCER);
    way.put("handle audit", SpanKind.CONSUMER);
    for (var step : way.entrySet()) {
      SpanData span = span(step.getKey());
      assertThat(span)
          .extracting(SpanData::getTraceId, SpanData::getParentSpanId, SpanData::getKind)
          .containsExactly(parent.getTraceId(), parent.getSpanId(), step.getValue());
      assertThat(span.getStatus().getStatusCode() == StatusCode.ERROR)
          .isEqualTo(step.getKey().endsWith("audit"));
      parent = span;
    }
  }

  private SpanData span(String name) {
    return exporter.getFinishedSpanItems().stream()
        .filter(span -> span.getName().equals(name))
        .findFirst()
        .orElseThrow();
  }

  private ObservationRegistry registry() {
    Tracer otel =
        SdkTracerProvider.builder()
            .addSpanProcessor(SimpleSpanProcessor.create(exporter))
            .build()
            .get("test");
    OtelTracer tracer = new OtelTracer(otel, new OtelCurrentTraceContext(), event -> {});
    OtelPropagator propagator =
        new OtelPropagator(
            ContextPropagators.create(W3CTraceContextPropagator.getInstance()), otel);
    ObservationRegistry registry = ObservationRegistry.create();
    registry
        .observationConfig()
        .observationHandler(
            new ObservationHandler.FirstMatchingCompositeObservationHandler(
                new PropagatingSenderTracingObservationHandler<>(tracer, propagator),
                new PropagatingReceiverTracingObservationHandler<>(tracer, propagator),
                new DefaultTracingObservationHandler(tracer)));
    return registry;
  }
}
