package dev.tactus.sidecar.http;

import dev.tactus.sidecar.core.OneShotTimer;
import dev.tactus.sidecar.core.SidecarContext;
import dev.tactus.sidecar.mailbox.Filter;
import dev.tactus.sidecar.mailbox.Letter;
import dev.tactus.sidecar.mailbox.Taker;
import java.time.Duration;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/** One request for messages: it waits, answers, and gives back what is not confirmed in time. */
final class LongPoll implements Taker {
  /** A batch takes no further message once it has this many bytes. */
  private static final int FULL_BYTES = 1 << 20;

  record Terms(Filter filter, int max, boolean ordered, Duration length) {}

  private final SidecarContext hub;
  private final Terms terms;
  private final Function<List<Letter>, Response> format;
  private final OneShotTimer alarm;
  private final Set<Letter> held = new LinkedHashSet<>();
  private final CompletableFuture<Response> answer = new CompletableFuture<>();
  private long bytes;

  LongPoll(SidecarContext hub, Terms terms, Function<List<Letter>, Response> format) {
    this.hub = hub;
    this.terms = terms;
    this.format = format;
    alarm = new OneShotTimer(hub);
  }

  CompletableFuture<Response> start(Duration wait) {
    alarm.set(wait, this::respond);
    answer.whenComplete(
        (response, clientLeft) -> {
          alarm.clear();
          hub.mailbox().withdraw(this);
          if (response == null) {
            giveBack();
          }
        });
    hub.mailbox().enlist(this);
    return answer;
  }

  void dismiss() {
    answer.completeExceptionally(Problem.draining());
  }

  @Override
  public Collection<Filter> filters() {
    return List.of(terms.filter());
  }

  @Override
  public boolean keepsOrder() {
    return terms.ordered();
  }

  @Override
  public boolean hasRoom() {
    return held.size() < terms.max() && bytes < FULL_BYTES;
  }

  @Override
  public void take(Letter letter) {
    if (held.isEmpty()) {
      // Not at once, so that messages which arrive together are answered together.
      hub.loop().execute(this::respond);
    }
    held.add(letter);
    bytes += letter.message().payload().length;
  }

  @Override
  public void settled(Letter letter) {
    held.remove(letter);
    if (held.isEmpty() && answer.isDone()) {
      alarm.clear();
    }
  }

  private void respond() {
    if (!answer.isDone()) {
      answer.complete(
          held.isEmpty()
              ? Response.NO_CONTENT
              : format.apply(List.copyOf(held)).whenWritten(this::begin));
    }
  }

  /** The time runs from the end of the response, so a slow download does not use it up. */
  private void begin(boolean written) {
    if (!written) {
      giveBack();
    } else if (!held.isEmpty()) {
      alarm.set(terms.length(), this::giveBack);
    }
  }

  private void giveBack() {
    hub.mailbox().giveBack(this, List.copyOf(held));
    held.clear();
  }
}
