package dev.tactus.protocol.path;

/** What is known of the link to one peer. It outlives sessions. */
public record LinkEstimates(
    RoundTrip roundTrip, LossEstimate lossOut, BurstEstimate burstsOut, LossEstimate lossIn) {
  public LinkEstimates() {
    this(new RoundTrip(), new LossEstimate(), new BurstEstimate(), new LossEstimate());
  }
}
