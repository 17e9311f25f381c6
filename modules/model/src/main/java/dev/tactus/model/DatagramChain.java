package dev.tactus.model;

/**
 * A try that needs several datagrams in a row to arrive.
 *
 * @param succeeds the chance that all arrive
 * @param logFails the logarithm of the chance that one is lost
 */
record DatagramChain(double succeeds, double logFails) {
  static final DatagramChain NEVER = new DatagramChain(0, 0);

  static DatagramChain of(int datagrams, double lossRate) {
    double logArrives = Math.log1p(-lossRate);
    double succeeds = GeometricSeries.power(logArrives, datagrams);
    return new DatagramChain(
        succeeds,
        succeeds < 0.5
            ? Math.log1p(-succeeds)
            : Math.log(GeometricSeries.complement(logArrives, datagrams)));
  }

  double fails() {
    return Math.exp(logFails);
  }
}
