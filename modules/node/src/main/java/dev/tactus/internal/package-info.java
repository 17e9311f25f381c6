/** Internal. Joins the parts of a node. */
package dev.tactus.internal;
