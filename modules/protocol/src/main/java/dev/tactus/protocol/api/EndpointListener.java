package dev.tactus.protocol.api;

/** What an endpoint tells its driver. These calls must not call back into the endpoint. */
public interface EndpointListener {
  /** Messages are ready for the application, in their channel's order unless it is unordered. */
  void delivered(Delivery delivery, DeliveryHandle handle);

  /**
   * The sender no longer wants a message that was delivered and has no outcome yet. Unless the
   * application has taken it, it should be dropped. This may be said more than once.
   */
  default void withdrawn(Delivery.Origin origin, long sequence) {}

  void peerChanged(String peer, PeerEvent event);

  /**
   * This node was restored from a snapshot. From now on, its epochs toward this peer are XORed with
   * the mask, on top of any earlier one. A store must keep the masks for its next process.
   */
  default void rolledBack(String peer, long epochMask) {}

  /** The budget has been spent so far. A store must keep this for its next process. */
  default void budgetSpent(SavedBudget saved) {}

  /** The same for the budget of the link with this name. */
  default void linkBudgetSpent(String link, SavedBudget saved) {}

  /** A listed peer is silent or has no address: look its host up again. Comes with a probe. */
  void addressWanted(String peer);

  /** One line for an operator. The endpoint limits how often these come. */
  void warning(String text);
}
