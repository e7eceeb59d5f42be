import winston from 'winston';
import type { Log, LogFields } from './log.ts';

export const LOG_LEVELS = ['debug', 'info', 'warn', 'error'] as const;
export type LogLevel = (typeof LOG_LEVELS)[number];

/** One JSON object a line, on standard output. `context` goes into every line. */
export function jsonLog(level: LogLevel, context: LogFields = {}): Log {
  const logger = winston.createLogger({
    level,
    format: winston.format.combine(winston.format.timestamp(), winston.format.json()),
    transports: [new winston.transports.Console()],
  });
  const at =
    (lineLevel: LogLevel) =>
    (message: string, { message: detail, ...fields }: LogFields = {}): void =>
      void logger.log({ ...context, ...fields, detail, level: lineLevel, message });
  return { debug: at('debug'), info: at('info'), warn: at('warn'), error: at('error') };
}
