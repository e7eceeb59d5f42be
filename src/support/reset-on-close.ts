import type { Socket } from 'node:net';
import { libcFunction } from './libc.ts';

/** As on Linux. */
const SOL_SOCKET = 1;
const SO_LINGER = 13;
/** `struct linger`: on, for no time. */
const NO_LINGERING = Int32Array.of(1, 0);

/**
 * Makes the kernel drop what a connected socket has not delivered once it is closed, even by the death of the process.
 * Otherwise it would go on sending for minutes, and rows that were given up could land on top of newer ones.
 * Node's own `resetAndDestroy` covers neither TLS nor a kill.
 */
export function resetOnClose(socket: Socket): void {
  const fd = (socket as { _handle?: { fd?: number } })._handle?.fd;
  const setsockopt = libcFunction('int setsockopt(int, int, int, const void *, uint32_t)');
  if (fd !== undefined) setsockopt?.(fd, SOL_SOCKET, SO_LINGER, NO_LINGERING, NO_LINGERING.byteLength);
}
