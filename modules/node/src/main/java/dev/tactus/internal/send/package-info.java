/** Internal. From a call to send until its outcome: room, futures and bulk chunks. */
package dev.tactus.internal.send;
