/** Internal. The endpoint's reports as the public ledger, as JSON and as meters. */
package dev.tactus.internal.ledger;
