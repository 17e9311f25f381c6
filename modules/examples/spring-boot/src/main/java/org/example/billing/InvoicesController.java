package org.example.billing;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tactus.Message;
import dev.tactus.Node;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.springframework.boot.context.event.ApplicationReadyEvent;
import org.springframework.context.event.EventListener;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

@RestController
class InvoicesController {
  private final Node node;

  /** By the message's id, so that an order which comes again counts once. */
  private final Map<String, String> invoices = new LinkedHashMap<>();

  InvoicesController(Node node) {
    this.node = node;
  }

  /** Orders that come before the service is ready wait for it. */
  @EventListener(ApplicationReadyEvent.class)
  void subscribe() {
    node.subscribe("orders", this::bill);
  }

  @GetMapping("/invoices")
  synchronized List<String> invoices() {
    return List.copyOf(invoices.values());
  }

  private synchronized void bill(Message order) {
    invoices.putIfAbsent(order.id(), new String(order.payload(), UTF_8));
  }
}
