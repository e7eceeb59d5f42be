import { MAX_TYPE_DEPTH } from '../../api/ddl.ts';
import { ddlName } from '../../columns/types.ts';

/** A type in the JSON that Spark's `StructType.json` writes. */
type SparkType =
  | string
  | { type: 'struct'; fields: { name: string; type: SparkType }[] }
  | { type: 'array'; elementType: SparkType }
  | { type: 'map'; keyType: SparkType; valueType: SparkType };

function fieldList(type: SparkType, separator: string, depth: number): string {
  if (typeof type === 'string' || type.type !== 'struct') throw new Error('a struct was expected');
  return type.fields.map((field) => `${ddlName(field.name)}${separator}${typeText(field.type, depth + 1)}`).join(', ');
}

function typeText(type: SparkType, depth: number): string {
  if (depth > MAX_TYPE_DEPTH) throw new Error('its types nest too deeply');
  if (typeof type === 'string') return type;
  if (type.type === 'array') return `array<${typeText(type.elementType, depth + 1)}>`;
  if (type.type === 'map') return `map<${typeText(type.keyType, depth + 1)}, ${typeText(type.valueType, depth + 1)}>`;
  return `struct<${fieldList(type, ': ', depth)}>`;
}

/** Spark's schema JSON as DDL, or nothing if it is not that. */
export function schemaJsonToDdl(json: string): string | undefined {
  try {
    return fieldList(JSON.parse(json) as SparkType, ' ', 0);
  } catch {
    return undefined;
  }
}
