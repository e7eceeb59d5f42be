// Kafka Connect's and Debezium's decimals, dates and times, which JSON carries as base64 and as counts since 1970.
import { ASCII } from '../../columns/ascii.ts';
import type { JsonScanner } from '../../values/json-scanner.ts';
import { type ConnectSchema, fieldOf } from './connect-schema.ts';
import { checkedMembersOf, elementsOf, type Span, textOf } from './json-spans.ts';

const { OPEN_BRACE, OPEN_BRACKET } = ASCII;

/** A value that is not of its logical type. The message never quotes it. */
export class UndecodableValue extends Error {}

/** PostgreSQL's limit. */
export const MAX_SCALE = 16_383;
const NANOS = 1_000_000_000n;
const FIRST_SECOND = -62_135_596_800n;
const LAST_SECOND = 253_402_300_799n;

function decimalText(json: string, scale: number): string {
  // The converter's decimal.format is NUMERIC.
  if (/^-?\d/.test(json)) return json;
  const base64 = json.startsWith('"') ? (JSON.parse(json) as string) : '';
  if (!/^[A-Za-z\d+/]{2,}={0,2}$/.test(base64) || !Number.isInteger(scale) || Math.abs(scale) > MAX_SCALE)
    throw new UndecodableValue('is not a decimal as Kafka Connect writes one');
  const bytes = Buffer.from(base64, 'base64');
  return plainDecimalText(BigInt.asIntN(8 * bytes.length, BigInt(`0x${bytes.toString('hex')}`)), scale);
}

export function plainDecimalText(unscaled: bigint, scale: number): string {
  if (scale <= 0) return String(unscaled * 10n ** BigInt(-scale));
  const digits = String(unscaled < 0n ? -unscaled : unscaled).padStart(scale + 1, '0');
  return `${unscaled < 0n ? '-' : ''}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
}

function wholeNumber(json: string): bigint {
  if (!/^-?\d{1,20}$/.test(json)) throw new UndecodableValue('is not the whole number that its date or time type has');
  return BigInt(json);
}

function fractionText(nanos: bigint): string {
  return String(nanos).padStart(9, '0').replace(/0+$/, '');
}

/** As Java prints a timestamp. These types have no zone, so it is the time that the database shows. */
export function timestampText(nanos: bigint): string {
  const fraction = ((nanos % NANOS) + NANOS) % NANOS;
  const seconds = (nanos - fraction) / NANOS;
  if (seconds < FIRST_SECOND || seconds > LAST_SECOND) throw new UndecodableValue('is outside the years 1 to 9999');
  const iso = new Date(Number(seconds) * 1000).toISOString();
  return `${iso.slice(0, 10)} ${iso.slice(11, 19)}.${fractionText(fraction) || '0'}`;
}

/** MySQL's times can be negative, and longer than a day. */
export function timeText(nanos: bigint): string {
  if (nanos < 0n) return `-${timeText(-nanos)}`;
  const seconds = nanos / NANOS;
  const clock = [seconds / 3600n, (seconds / 60n) % 60n, seconds % 60n].map((part) => String(part).padStart(2, '0'));
  const fraction = fractionText(nanos % NANOS);
  return clock.join(':') + (fraction && `.${fraction}`);
}

type ValueDecoder = (scanner: JsonScanner, value: Span, schema: ConnectSchema) => string;

function counted(nanosPerUnit: bigint, print: (nanos: bigint) => string): ValueDecoder {
  return (scanner, value) => print(wholeNumber(textOf(scanner, value)) * nanosPerUnit);
}

const date = counted(86_400n * NANOS, (nanos) => timestampText(nanos).slice(0, 10));

const DECODERS = new Map<string | null | undefined, ValueDecoder>(
  Object.entries({
    'org.apache.kafka.connect.data.Decimal': (scanner, value, { parameters }) =>
      decimalText(textOf(scanner, value), Number(parameters?.scale)),
    'io.debezium.data.VariableScaleDecimal': (scanner, value) => {
      const members = checkedMembersOf(scanner, value);
      const [unscaled, scale] = [members.get('value'), members.get('scale')];
      return decimalText(unscaled ? textOf(scanner, unscaled) : '', Number(scale && textOf(scanner, scale)));
    },
    'org.apache.kafka.connect.data.Date': date,
    'io.debezium.time.Date': date,
    'org.apache.kafka.connect.data.Time': counted(1_000_000n, timeText),
    'io.debezium.time.Time': counted(1_000_000n, timeText),
    'io.debezium.time.MicroTime': counted(1000n, timeText),
    'io.debezium.time.NanoTime': counted(1n, timeText),
    'org.apache.kafka.connect.data.Timestamp': counted(1_000_000n, timestampText),
    'io.debezium.time.Timestamp': counted(1_000_000n, timestampText),
    'io.debezium.time.MicroTimestamp': counted(1000n, timestampText),
    'io.debezium.time.NanoTimestamp': counted(1n, timestampText),
  } satisfies Record<string, ValueDecoder>),
);

export function hasLogicalType({ name, items, fields = [] }: ConnectSchema): boolean {
  return DECODERS.has(name) || (items !== undefined && hasLogicalType(items)) || fields.some(hasLogicalType);
}

/** Dates and times are strings in JSON. Decimals are numbers. */
export function decodesToString({ name }: ConnectSchema): boolean {
  return DECODERS.has(name) && !name?.endsWith('Decimal');
}

function decodeToJson(scanner: JsonScanner, value: Span, schema: ConnectSchema | undefined): string {
  const written = textOf(scanner, value);
  if (!schema || written === 'null' || !hasLogicalType(schema)) return written;
  const text = decodeValue(scanner, value, schema);
  return decodesToString(schema) ? JSON.stringify(text) : text;
}

/** The text of a value that is not null, or its JSON where it is nested. Throws `UndecodableValue`. */
export function decodeValue(scanner: JsonScanner, value: Span, schema: ConnectSchema): string {
  const decoder = DECODERS.get(schema.name);
  if (decoder) return decoder(scanner, value, schema);
  const first = scanner.bytes[value.start];
  if (schema.items && first === OPEN_BRACKET) {
    const elements = elementsOf(scanner, value).map((element) => decodeToJson(scanner, element, schema.items));
    return `[${elements.join(',')}]`;
  }
  if (!schema.fields || first !== OPEN_BRACE) throw new UndecodableValue("is not of the type in its event's schema");
  const members = [...checkedMembersOf(scanner, value)].map(
    ([name, member]) => `${JSON.stringify(name)}:${decodeToJson(scanner, member, fieldOf(schema, name))}`,
  );
  return `{${members.join(',')}}`;
}
