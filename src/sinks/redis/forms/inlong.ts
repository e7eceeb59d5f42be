// Checks the columns of an InLong sink, which go by position, and picks its form.
import { dataTypeOf, type InlongOptions, mappingModeOf } from '../../../api/inlong.ts';
import { type ColumnType, type Field, isNested, typeToDdl } from '../../../columns/types.ts';
import { fitsFlinkCsv, FlinkCsvWriter } from '../../../encoding/flink-csv.ts';
import { fitsFlinkJson, FlinkJsonWriter } from '../../../encoding/flink-json.ts';
import { invalidSetting } from '../../../support/problem.ts';
import { bitmapForm } from './bitmap.ts';
import { listForm, setForm } from './collections.ts';
import { type Form, stringForm, type ValueFormat } from './form.ts';
import { dynamicHashForm, pairHashForm, prefixHashForm } from './inlong-hashes.ts';
import type { Mapping } from './plan.ts';

interface Expected {
  what: string;
  fits(type: ColumnType): boolean;
}

const isString = (type: ColumnType): boolean => type.kind === 'string';

const KEY: Expected = { what: 'a string (the key)', fits: isString };
const FIELD: Expected = { what: "a string (a field's name)", fits: isString };
const VALUE: Expected = { what: "a string (a field's value)", fits: isString };
const MEMBER: Expected = { what: 'of a scalar type, unless there is a format', fits: (type) => !isNested(type) };
const BIT: Expected = { what: 'a boolean (a bit)', fits: (type) => type.kind === 'boolean' };
const OFFSET: Expected = {
  what: "a bigint (a bit's offset)",
  fits: (type) => ['byte', 'short', 'int', 'long'].includes(type.kind),
};
const MAP: Expected = {
  what: 'a map<string,string>',
  fits: (type) => type.kind === 'map' && isString(type.key) && isString(type.value),
};
const FORMATTED = {
  csv: { what: 'a scalar, or an array or struct of scalars, for the csv format', fits: fitsFlinkCsv },
  json: { what: 'free of maps whose keys are not strings, for the json format', fits: fitsFlinkJson },
};

export function inlongMapping(options: InlongOptions, fields: readonly Field[], ttlMs: number): Mapping {
  return { form: formOf(options, fields, ttlMs), prefix: '', keyIndex: 0 };
}

function formOf(options: InlongOptions, fields: readonly Field[], ttlMs: number): Form {
  const type = dataTypeOf(options);
  const mode = mappingModeOf(options);
  const pair = `${type} with ${mode}`;

  /** The columns are `head`, then `repeated` once or more. */
  function expect(layout: string, head: Expected[], repeated: Expected[]): void {
    const rest = fields.length - head.length;
    if (repeated.length === 0 ? rest !== 0 : rest < 1 || rest % repeated.length !== 0) {
      const names = fields.map((field) => field.name).join(', ');
      throw invalidSetting('inlong', `${pair} takes ${layout}, but the view has ${fields.length} columns: ${names}`);
    }
    fields.forEach((field, index) => {
      const expected = head[index] ?? repeated[(index - head.length) % repeated.length];
      if (expected.fits(field.type)) return;
      const found = `column ${index + 1} ("${field.name}") is ${typeToDdl(field.type)}`;
      throw invalidSetting('inlong', `${found}, but for ${pair} it must be ${expected.what}; see the view's schema`);
    });
  }

  function formatFrom(first: number): ValueFormat {
    const writer = options.format === 'json' ? new FlinkJsonWriter(options, fields) : new FlinkCsvWriter(options);
    return (columns, row, out) => writer.write(columns, first, row, out);
  }

  const value = options.format ? FORMATTED[options.format] : MEMBER;
  if (type === 'BITMAP') {
    expect('a key, then pairs of offset and bit', [KEY], [OFFSET, BIT]);
    return bitmapForm;
  }
  if (mode === 'STATIC_KV_PAIR') {
    expect('a key, then pairs of field and value', [KEY], [FIELD, VALUE]);
    return pairHashForm;
  }
  if (mode === 'DYNAMIC') {
    expect('a key and one map', [KEY, MAP], []);
    return dynamicHashForm;
  }
  if (type === 'HASH') {
    expect('a key, a field and at least one value', [KEY, FIELD], [value]);
    return prefixHashForm(formatFrom(2));
  }
  expect('a key and at least one value', [KEY], [value]);
  if (type === 'PLAIN') return stringForm(formatFrom(1), ttlMs);
  const format = options.format && formatFrom(1);
  return type === 'SET' ? setForm(format) : listForm(format, options['list.end'] ?? 'tail');
}
