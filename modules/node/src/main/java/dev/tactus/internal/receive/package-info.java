/** Internal. From a delivery until its verdict: streams, subscriptions, pulls and leases. */
package dev.tactus.internal.receive;
