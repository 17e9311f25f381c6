package dev.tactus.cli.plan;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;

/** One part of a {@link PlanReport}, as tables and as JSON. */
interface Analysis {
  /** Returns the key of this part in the JSON output. */
  String key();

  JsonNode toJson();

  List<ReportTable> tables();
}
