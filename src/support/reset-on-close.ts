import { createRequire } from 'node:module';
import type { Socket } from 'node:net';
import type koffi from 'koffi';

/** As on Linux. */
const SOL_SOCKET = 1;
const SO_LINGER = 13;
/** `struct linger`: on, for no time. */
const NO_LINGERING = Int32Array.of(1, 0);

type SetOption = (fd: number, level: number, name: number, value: Int32Array, bytes: number) => number;

let setsockopt: SetOption | undefined;

/**
 * Makes the kernel drop what a connected socket has not delivered once it is closed, even by the death of the process.
 * Otherwise it would go on sending for minutes, and rows that were given up could land on top of newer ones.
 * Node's own `resetAndDestroy` covers neither TLS nor a kill.
 */
export function resetOnClose(socket: Socket): void {
  const fd = (socket as { _handle?: { fd?: number } })._handle?.fd;
  if (process.platform !== 'linux' || fd === undefined) return;
  setsockopt ??= (createRequire(import.meta.url)('koffi') as typeof koffi)
    .load(null)
    .func('int setsockopt(int, int, int, const void *, uint32_t)') as SetOption;
  setsockopt(fd, SOL_SOCKET, SO_LINGER, NO_LINGERING, NO_LINGERING.byteLength);
}
