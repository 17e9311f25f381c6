package org.example.orders;

import org.example.tactus.TactusConfiguration;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.annotation.Import;

/** Takes orders over HTTP, and has billing write an invoice for each. */
@SpringBootApplication
@Import(TactusConfiguration.class)
public class OrdersApplication {
  /** Starts it under its profile in {@code application.yaml}. */
  public static void main(String[] args) {
    new SpringApplicationBuilder(OrdersApplication.class).profiles("orders").run(args);
  }
}
