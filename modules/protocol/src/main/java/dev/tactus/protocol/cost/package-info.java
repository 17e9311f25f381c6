/** Internal. What sending costs: the ledger of what happened, and the choice of what to do next. */
package dev.tactus.protocol.cost;
