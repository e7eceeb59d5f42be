/**
 * Take what a file needs at its top: `const { QUOTE } = ASCII`. V8 folds a module's own constants into a hot loop, but
 * loads an imported one each time.
 */
export const ASCII = {
  TAB: 0x09,
  LF: 0x0a,
  CR: 0x0d,
  SPACE: 0x20,
  QUOTE: 0x22,
  PLUS: 0x2b,
  COMMA: 0x2c,
  MINUS: 0x2d,
  POINT: 0x2e,
  ZERO: 0x30,
  NINE: 0x39,
  COLON: 0x3a,
  UPPER_T: 0x54,
  UPPER_Z: 0x5a,
  OPEN_BRACKET: 0x5b,
  BACKSLASH: 0x5c,
  CLOSE_BRACKET: 0x5d,
  LOWER_N: 0x6e,
  LOWER_T: 0x74,
  OPEN_BRACE: 0x7b,
  CLOSE_BRACE: 0x7d,
} as const;

/** A double holds every number of this many digits. */
export const EXACT_DIGITS = 15;
