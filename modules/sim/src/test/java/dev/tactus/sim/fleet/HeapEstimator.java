package dev.tactus.sim.fleet;

import dev.tactus.protocol.Endpoint;
import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.Set;

/**
 * Estimates an endpoint's heap by walking its objects, since the simulator's own history shares the
 * heap with it. It follows the protocol's fields, arrays and collections, and nothing else.
 */
final class HeapEstimator {
  private static final int HEADER_BYTES = 16;
  private static final int FIELD_BYTES = 8;
  private static final int ENTRY_BYTES = 32;

  private final Set<Object> seen = Collections.newSetFromMap(new IdentityHashMap<>());
  private final ArrayDeque<Object> unvisited = new ArrayDeque<>();

  private HeapEstimator() {}

  static long of(Endpoint endpoint) {
    HeapEstimator walk = new HeapEstimator();
    walk.enqueue(endpoint);
    long bytes = 0;
    while (!walk.unvisited.isEmpty()) {
      bytes += HEADER_BYTES + walk.visit(walk.unvisited.remove());
    }
    return bytes;
  }

  private void enqueue(Object object) {
    if (object != null && seen.add(object)) {
      unvisited.add(object);
    }
  }

  private long visit(Object object) {
    if (object instanceof Map<?, ?> map) {
      map.keySet().forEach(this::enqueue);
      map.values().forEach(this::enqueue);
      return (long) ENTRY_BYTES * map.size();
    }
    if (object instanceof Collection<?> collection) {
      collection.forEach(this::enqueue);
      return (long) ENTRY_BYTES * collection.size();
    }
    if (object instanceof Object[] array) {
      for (Object element : array) {
        enqueue(element);
      }
    }
    if (object.getClass().isArray()) {
      return (long) Array.getLength(object) * (object instanceof byte[] ? 1 : FIELD_BYTES);
    }
    long bytes = 0;
    for (Class<?> type = object.getClass(); type != null; type = type.getSuperclass()) {
      if (type.getName().startsWith(Endpoint.class.getPackageName())) {
        bytes += visitFields(object, type);
      }
    }
    return bytes;
  }

  private long visitFields(Object object, Class<?> type) {
    long bytes = 0;
    for (Field field : type.getDeclaredFields()) {
      if (!Modifier.isStatic(field.getModifiers())) {
        bytes += FIELD_BYTES;
        field.setAccessible(true);
        try {
          enqueue(field.getType().isPrimitive() ? null : field.get(object));
        } catch (IllegalAccessException e) {
          throw new AssertionError(e);
        }
      }
    }
    return bytes;
  }
}
