/**
 * Internal. The seam between the API and the endpoint, where a store can stand in either direction.
 */
package dev.tactus.internal.spi;
