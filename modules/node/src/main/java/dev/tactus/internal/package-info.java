/** Joins the parts of a node. Nothing in this package or below it is promised to users. */
package dev.tactus.internal;
