/** Internal. Toxiproxy's HTTP API, over our UDP proxies. */
package dev.tactus.chaos.api;
