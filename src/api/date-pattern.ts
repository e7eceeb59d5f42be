export const MONTH_NAMES =
  'january february march april may june july august september october november december'.split(' ');

/** `Z`, `UTC`, `+01`, `+0100` or `+01:00`. */
export const ZONE_PATTERN = String.raw`(?<zone>Z|UTC|GMT|(?:UTC|GMT)?[+-]\d\d(?::?\d\d){0,2})`;

/** Quoted text, a run of one letter, or any other character. */
const TOKEN = /'(?:[^']|'')*'|([a-zA-Z])\1*|[^]/g;

function isNumber(token = ''): boolean {
  return /^(MM?$|[yudHhmsS])/.test(token);
}

/** A number may lack its leading zero, but not where it touches another: `2024111` is two dates. */
function letterPattern(letters: string, touchesNumber: boolean): string {
  const digits = letters.length > 1 && touchesNumber ? String.raw`\d\d` : String.raw`\d\d?`;
  switch (letters[0]) {
    case 'y':
    case 'u':
      return letters.length === 2 ? String.raw`(?<shortYear>\d\d)` : String.raw`(?<year>\d{4})`;
    case 'M':
      return letters.length > 2 ? '(?<monthName>[a-z]{3,9})' : `(?<month>${digits})`;
    case 'd':
      return `(?<day>${digits})`;
    case 'H':
    case 'h':
      return `(?<hour>${digits})`;
    case 'm':
      return `(?<minute>${digits})`;
    case 's':
      return `(?<second>${digits})`;
    case 'S':
      return String.raw`(?<fraction>\d{1,9})`;
    case 'a':
      return '(?<half>[ap]m)';
    case 'E':
      return '[a-z]{3,9}';
    case 'X':
    case 'x':
    case 'Z':
      return ZONE_PATTERN;
    default:
      throw new Error(
        `the pattern letter "${letters[0]}" is not supported; use y M d H h m s S a E X Z, and quote other text`,
      );
  }
}

/** A Java date pattern, such as `dd/MM/yyyy HH:mm[:ss]`, as a regular expression with named groups. */
export function compileDatePattern(pattern: string): RegExp {
  const literal = (text: string): string =>
    text.replace(/[^\w\s]/g, (symbol) => `\\u${symbol.charCodeAt(0).toString(16).padStart(4, '0')}`);
  const tokens = pattern.match(TOKEN) ?? [];
  const isText = (token: string): boolean => token !== '[' && token !== ']';
  const parts = tokens.map((token, index) => {
    if (!isText(token)) return token === '[' ? '(?:' : ')?';
    if (token[0] === "'") return literal(token.slice(1, -1).replaceAll("''", "'") || "'");
    if (!/[a-zA-Z]/.test(token)) return literal(token);
    const neighbours = [tokens.slice(0, index).findLast(isText), tokens.slice(index + 1).find(isText)];
    return letterPattern(token, neighbours.some(isNumber));
  });
  const source = parts.join('');
  if (![/<(year|shortYear)>/, /<month/, /<day>/].every((part) => part.test(source))) {
    throw new Error('must have a year, a month and a day, as in dd/MM/yyyy (M is the month, m the minute)');
  }
  try {
    return new RegExp(`^${source}$`, 'i');
  } catch {
    throw new Error('has a part twice, or a bracket that is not closed');
  }
}

export const EPOCH_FORMATS = new Map([
  ['epochSeconds', 0],
  ['epochMillis', 3],
  ['epochMicros', 6],
]);
