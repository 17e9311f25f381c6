/** Internal. Toxiproxy's HTTP API, over our UDP and TCP proxies. */
package dev.tactus.chaos.api;
