package dev.tactus.cli.plan;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;

/** One part of a command's answer, in the forms for people and for programs. */
interface Finding {
  /** Returns the key of this part in the JSON answer. */
  String key();

  JsonNode toJson();

  List<Section> sections();
}
