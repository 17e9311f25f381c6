package dev.tactus.protocol.api;

/**
 * What a channel carries. The requests and the replies of a user's channel are channels of their
 * own, which are unordered and never stored. Within a node their names end in a suffix that no
 * user's name can have.
 */
public enum ChannelKind {
  MESSAGES(""),
  REQUESTS("/requests"),
  REPLIES("/replies");

  private final String suffix;

  ChannelKind(String suffix) {
    this.suffix = suffix;
  }

  /** Returns the kind of the channel with this internal name. */
  public static ChannelKind of(String name) {
    if (name.endsWith(REQUESTS.suffix)) {
      return REQUESTS;
    }
    return name.endsWith(REPLIES.suffix) ? REPLIES : MESSAGES;
  }

  /** Returns the user's name for the channel with this internal name. */
  public static String userName(String name) {
    return name.substring(0, name.length() - of(name).suffix.length());
  }

  /** Returns the internal name of this kind of a user's channel. */
  public String internalName(String userName) {
    return userName.concat(suffix);
  }

  public boolean isCall() {
    return this != MESSAGES;
  }
}
