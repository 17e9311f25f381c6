package dev.tactus.internal.send;

/** The kind of thread that asks for room. */
enum CallerKind {
  APPLICATION,
  /** It may finish its work while the node drains. */
  HANDLER,
  /** It never waits for room that is withheld, since only callbacks can free that. */
  CALLBACK
}
