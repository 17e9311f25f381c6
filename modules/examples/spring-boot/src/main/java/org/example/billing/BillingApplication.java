package org.example.billing;

import org.example.tactus.TactusConfiguration;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.annotation.Import;

/** Writes an invoice for each order that it is sent. */
@SpringBootApplication
@Import(TactusConfiguration.class)
public class BillingApplication {
  /** Starts it under its profile in {@code application.yaml}. */
  public static void main(String[] args) {
    new SpringApplicationBuilder(BillingApplication.class).profiles("billing").run(args);
  }
}
