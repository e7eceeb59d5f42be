export type ScalarKind =
  'string' | 'boolean' | 'byte' | 'short' | 'int' | 'long' | 'float' | 'double' | 'date' | 'timestamp' | 'binary';

/** Spark's types, which decide the stored form of a value. */
export type ColumnType =
  | { kind: ScalarKind }
  | { kind: 'decimal'; precision: number; scale: number }
  | { kind: 'array'; element: ColumnType }
  | { kind: 'map'; key: ColumnType; value: ColumnType }
  | { kind: 'struct'; fields: Field[] };

export interface Field {
  name: string;
  type: ColumnType;
}

export const STRING: ColumnType = { kind: 'string' };

export function isNested(type: ColumnType): boolean {
  return type.kind === 'array' || type.kind === 'map' || type.kind === 'struct';
}

const DDL_NAMES: Partial<Record<ColumnType['kind'], string>> = { byte: 'tinyint', short: 'smallint', long: 'bigint' };

function ddlName(name: string): string {
  return /^[A-Za-z_]\w*$/.test(name) ? name : `\`${name.replaceAll('`', '``')}\``;
}

export function typeToDdl(type: ColumnType): string {
  switch (type.kind) {
    case 'decimal':
      return `decimal(${type.precision},${type.scale})`;
    case 'array':
      return `array<${typeToDdl(type.element)}>`;
    case 'map':
      return `map<${typeToDdl(type.key)},${typeToDdl(type.value)}>`;
    case 'struct':
      return `struct<${type.fields.map((field) => `${ddlName(field.name)}:${typeToDdl(field.type)}`).join(',')}>`;
    default:
      return DDL_NAMES[type.kind] ?? type.kind;
  }
}

export function fieldsToDdl(fields: readonly Field[]): string {
  return fields.map((field) => `${ddlName(field.name)} ${typeToDdl(field.type)}`).join(', ');
}
