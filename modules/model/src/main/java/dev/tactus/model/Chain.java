package dev.tactus.model;

/**
 * A try that needs several datagrams in a row to arrive.
 *
 * @param succeeds the chance that all arrive
 * @param logFails the logarithm of the chance that one is lost
 */
record Chain(double succeeds, double logFails) {
  static final Chain NEVER = new Chain(0, 0);

  static Chain of(int datagrams, double lossRate) {
    double logArrives = Math.log1p(-lossRate);
    double succeeds = Series.power(logArrives, datagrams);
    return new Chain(
        succeeds,
        succeeds < 0.5
            ? Math.log1p(-succeeds)
            : Math.log(Series.complement(logArrives, datagrams)));
  }

  double fails() {
    return Math.exp(logFails);
  }
}
