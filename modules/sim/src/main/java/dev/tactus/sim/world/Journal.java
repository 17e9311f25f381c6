package dev.tactus.sim.world;

import dev.tactus.sim.check.Label;
import dev.tactus.sim.check.Payloads;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Every message of a world, by number. */
final class Journal {
  static final int UNKNOWN = -1;

  private final List<Message> messages = new ArrayList<>();
  private final Map<Label, Message> stored = new HashMap<>();
  private int open;

  int size() {
    return messages.size();
  }

  Message get(int number) {
    return messages.get(number);
  }

  void add(Message message) {
    messages.add(message);
    if (message.storedAs != null) {
      stored.put(message.storedAs, message);
    }
  }

  /** Returns how many sends of living processes have no outcome yet. */
  int open() {
    return open;
  }

  void opened(int count) {
    open += count;
  }

  /** Tells which message this claims to be. One too short for its number goes by its stored id. */
  int numberOf(Label label, byte[] payload) {
    if (payload.length >= Payloads.NUMBER_BYTES) {
      return Payloads.numberOf(payload);
    }
    Message message = stored.get(label);
    return message == null ? UNKNOWN : message.number();
  }
}
