export type LogFields = Record<string, unknown>;

/** What code needs of a logger. Users' text goes in the fields; secrets and cell values go nowhere. */
export interface Log {
  debug(message: string, fields?: LogFields): void;
  info(message: string, fields?: LogFields): void;
  warn(message: string, fields?: LogFields): void;
  error(message: string, fields?: LogFields): void;
}
