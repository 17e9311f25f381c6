/** Internal. The I/O thread: the socket, the timer, and the turns in which the endpoint runs. */
package dev.tactus.internal.io;
