package dev.tactus.protocol.fec;

import static dev.tactus.protocol.fec.RepairSymbol.SPAN;

import java.util.List;

/** A known sum of missing source symbols, each times its coefficient. */
final class Equation {
  static final int COEFFICIENT_BYTES = SPAN;

  final long[] sum;

  /** By id, modulo the span. */
  private final long[] coefficients;

  Equation(long[] sum) {
    this(new long[SPAN / Long.BYTES], sum);
  }

  private Equation(long[] coefficients, long[] sum) {
    this.coefficients = coefficients;
    this.sum = sum;
  }

  static Equation combine(List<Equation> equations, int... factors) {
    long[][] coefficients = new long[equations.size()][];
    long[][] sums = new long[equations.size()][];
    for (int i = 0; i < sums.length; i++) {
      coefficients[i] = equations.get(i).coefficients;
      sums[i] = equations.get(i).sum;
    }
    return new Equation(
        Gf256.combine(coefficients, factors, sums.length),
        Gf256.combine(sums, factors, sums.length));
  }

  void addTerm(long id, int coefficient) {
    Gf256.addAt(coefficients, (int) (id % SPAN), coefficient);
  }

  int coefficient(long id) {
    return Gf256.get(coefficients, (int) (id % SPAN));
  }

  /** Returns the first id from {@code from} to {@code to} that has a term, or -1. */
  long firstTerm(long from, long to) {
    for (long id = from; id <= to; id++) {
      if (coefficient(id) != 0) {
        return id;
      }
    }
    return -1;
  }
}
