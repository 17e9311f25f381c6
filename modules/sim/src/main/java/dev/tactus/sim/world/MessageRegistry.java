package dev.tactus.sim.world;

import dev.tactus.sim.check.DeliveryId;
import dev.tactus.sim.check.NumberedPayloads;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Every message of a world, by number. */
final class MessageRegistry {
  static final int UNKNOWN = -1;

  private final List<TrackedMessage> messages = new ArrayList<>();
  private final Map<DeliveryId, TrackedMessage> stored = new HashMap<>();
  private int open;

  int size() {
    return messages.size();
  }

  TrackedMessage get(int number) {
    return messages.get(number);
  }

  void add(TrackedMessage message) {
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
  int numberOf(DeliveryId id, byte[] payload) {
    if (payload.length >= NumberedPayloads.NUMBER_BYTES) {
      return NumberedPayloads.numberOf(payload);
    }
    TrackedMessage message = stored.get(id);
    return message == null ? UNKNOWN : message.number();
  }
}
