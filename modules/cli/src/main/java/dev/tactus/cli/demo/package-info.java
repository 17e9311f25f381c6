/** Internal. The demonstration: two nodes through a clean link, loss, an outage and a restart. */
package dev.tactus.cli.demo;
