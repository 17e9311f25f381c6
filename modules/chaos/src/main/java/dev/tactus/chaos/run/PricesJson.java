package dev.tactus.chaos.run;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonProperty;

/** Tells Jackson how to write and read prices, as a mix-in. */
abstract class PricesJson {
  @JsonCreator
  PricesJson(
      @JsonProperty("perDatagram") double perDatagram,
      @JsonProperty("perByte") double perByte,
      @JsonProperty("perWaitMs") double perWaitMs) {}

  @JsonProperty
  abstract double perDatagram();

  @JsonProperty
  abstract double perByte();

  @JsonProperty
  abstract double perWaitMs();
}
