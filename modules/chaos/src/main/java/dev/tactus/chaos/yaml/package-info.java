/** Internal. Reads users' YAML, for scenarios and for the sidecar's config file. */
package dev.tactus.chaos.yaml;
