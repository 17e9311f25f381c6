package dev.tactus.protocol.api;

/**
 * What seems to keep messages from passing between a node and a peer.
 *
 * @param text one sentence for an operator
 */
public record Trouble(Cause cause, String text) {
  /** The kinds of trouble. Their names are the values of a meter's tag. */
  public enum Cause {
    /** The peer's host name has given no address. */
    UNRESOLVED,
    /** The node at the peer's address refuses our handshake. */
    REFUSED,
    /** Two live nodes use one name: the peer's, or ours. */
    NAME_CLASH,
    /** Small datagrams arrive, and none that could carry a message. */
    BLACK_HOLE,
    /** The peer's datagrams arrive, and ours do not. */
    ONE_WAY,
    /** A channel, in either direction, has waited long for credit. */
    NO_CREDIT,
    /** Messages wait, since spending is ahead of a budget. */
    BUDGET
  }
}
