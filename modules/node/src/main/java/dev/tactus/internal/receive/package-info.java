/** Internal. From a delivery until its verdict: streams, subscriptions and pulls. */
package dev.tactus.internal.receive;
