package org.example.orders;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tactus.Node;
import dev.tactus.SendException;
import dev.tactus.SendOptions;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.springframework.http.HttpStatus;
import org.springframework.http.MediaType;
import org.springframework.http.ProblemDetail;
import org.springframework.web.bind.annotation.ExceptionHandler;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RestController;

@RestController
class OrdersController {
  private static final SendOptions OPTIONS =
      SendOptions.DEFAULT.withDeadline(Duration.ofSeconds(25));

  private final Node node;

  OrdersController(Node node) {
    this.node = node;
  }

  /** Answers once billing's handler has finished. No thread waits meanwhile. */
  @PostMapping(path = "/orders/{item}", produces = MediaType.TEXT_PLAIN_VALUE)
  CompletableFuture<String> order(@PathVariable String item) {
    return node.trySend("billing", "orders", item.getBytes(UTF_8), OPTIONS)
        .thenApply(confirmed -> "billed\n");
  }

  @ExceptionHandler
  ProblemDetail onFailure(SendException failure) {
    ProblemDetail problem =
        ProblemDetail.forStatusAndDetail(HttpStatus.SERVICE_UNAVAILABLE, failure.getMessage());
    problem.setProperty("mayHaveBeenBilled", failure.mayHaveBeenDelivered());
    return problem;
  }
}
