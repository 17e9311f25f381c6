/** Internal. What it costs to notice that a peer or its link has failed, and the cheapest way. */
package dev.tactus.model.detection;
