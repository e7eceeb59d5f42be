import { type Place, placeText } from '../../documents/place.ts';
import { paint, printable } from '../terminal.ts';

/** Something wrong with a manifest. A warning is about what only a cluster could tell, or will do differently. */
export interface Finding {
  severity: 'error' | 'warning';
  place: Place;
  message: string;
}

export function errorsIn(findings: Finding[]): Finding[] {
  return findings.filter(({ severity }) => severity === 'error');
}

/** A line for each, in the order of the files. */
export function printFindings(stream: NodeJS.WriteStream, findings: Finding[]): void {
  const lines = findings
    .toSorted(({ place: left }, { place: right }) =>
      left.file === right.file ? (left.line ?? 0) - (right.line ?? 0) : left.file < right.file ? -1 : 1,
    )
    .map(({ severity, place, message }) => {
      const label = paint(stream, severity === 'error' ? 'red' : 'yellow', severity);
      return `${paint(stream, 'bold', placeText(place))}: ${label}: ${printable(message)}\n`;
    });
  stream.write([...new Set(lines)].join(''));
}
