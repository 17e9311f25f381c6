/** Internal. The stage between the API and the endpoint, which a store can implement. */
package dev.tactus.internal.spi;
