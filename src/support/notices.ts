import type { Log } from './log.ts';

const MOST_NOTICES = 200;

/** Tells the user something once, however often it is met. `where` names the first place. */
export type Notice = (message: string, where?: string) => void;

export function noticesTo(log: Log): Notice {
  const told = new Set<string>();
  return (message, where) => {
    if (told.has(message) || told.size >= MOST_NOTICES) return;
    told.add(message);
    log.warn(where === undefined ? message : `${where}: ${message}`);
  };
}
