/** Internal. The record of what one node sent and received. */
package dev.tactus.chaos.history;
