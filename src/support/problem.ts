/**
 * What the engine does about a problem:
 * - `transient`: may clear by itself, so it is retried with growing waits.
 * - `blocked`: needs a person (a missing table, a wrong password), so it is retried slowly until it is fixed.
 * - `fatal`: fails the run (a bad row, a full store).
 * - `invalid`: the settings cannot work, and no retry will help.
 */
export type Severity = 'transient' | 'blocked' | 'fatal' | 'invalid';

/** A failure that is fit to show a user. Its message never holds a secret or a cell's value. */
export class Problem extends Error {
  readonly severity: Severity;
  /** CamelCase; becomes the reason of a condition. */
  readonly reason: string;

  constructor(severity: Severity, reason: string, message: string, options?: ErrorOptions) {
    super(message, options);
    this.severity = severity;
    this.reason = reason;
  }

  get retryable(): boolean {
    return this.severity === 'transient' || this.severity === 'blocked';
  }
}

export function invalidSetting(field: string, message: string): Problem {
  return new Problem('invalid', 'InvalidSpec', `${field}: ${message}`);
}

export function damagedCursor(key: string): Problem {
  return new Problem(
    'invalid',
    'CheckpointDamaged',
    `The checkpoint's cursor ${key} is damaged, or from a newer release`,
  );
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The `code` of a system error, such as `ENOENT`. */
export function codeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

/** Anything that is not yet a problem is a fault of ours. */
export function asProblem(error: unknown): Problem {
  return error instanceof Problem ? error : new Problem('fatal', 'InternalError', messageOf(error), { cause: error });
}
