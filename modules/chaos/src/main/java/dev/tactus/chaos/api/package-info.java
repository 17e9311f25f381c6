/** Toxiproxy's HTTP API, over our UDP proxies. Internal. */
package dev.tactus.chaos.api;
