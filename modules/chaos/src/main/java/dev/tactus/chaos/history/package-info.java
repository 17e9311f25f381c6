/** The record of what one node sent and received. Internal. */
package dev.tactus.chaos.history;
