package dev.tactus.cli.plan;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.DoubleNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.LongNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.tactus.cli.text.NumberText;
import dev.tactus.model.Invocation;

/** JSON values, in which infinity is the string {@code "infinite"}. */
final class PlanJson {
  private PlanJson() {}

  static ObjectNode object() {
    return JsonNodeFactory.instance.objectNode();
  }

  static JsonNode number(double value) {
    return Double.isInfinite(value)
        ? TextNode.valueOf(NumberText.INFINITE)
        : DoubleNode.valueOf(value);
  }

  static JsonNode period(long rounds) {
    return rounds == Invocation.MAX_PERIOD
        ? TextNode.valueOf(NumberText.INFINITE)
        : LongNode.valueOf(rounds);
  }

  static void put(ObjectNode object, String key, double value) {
    object.set(key, number(value));
  }

  static ObjectNode costs(double waiting, double sends, double cost) {
    ObjectNode costs = object();
    put(costs, "wait", waiting);
    put(costs, "sends", sends);
    put(costs, "cost", cost);
    return costs;
  }
}
