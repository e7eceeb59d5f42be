import { type DataViewSpec, viewObjectName } from '../../api/data-view.ts';
import { checkPairing } from '../../api/pairing.ts';
import {
  API_VERSION,
  checkSpec,
  describeFieldError,
  type FieldError,
  GROUP,
  type Kind,
  type Writer,
} from '../../api/resources.ts';
import { type Document, invalidInput } from './documents.ts';

export interface LocalWriter {
  writer: Writer;
  view: DataViewSpec;
  lookups: Record<string, DataViewSpec>;
  /** What the writer's own paths are relative to. */
  folder: string;
  /** The same for each of its views. */
  viewFolders: Map<DataViewSpec, string>;
  /** The keys of a Secret or ConfigMap in the given files. */
  dataOf(kind: 'Secret' | 'ConfigMap', name: string): Map<string, Buffer> | undefined;
}

function refuse({ file, content }: Document, errors: FieldError[]): never {
  const subject = `${file}: ${String(content.kind)} ${String(content.metadata?.name)}`;
  throw invalidInput(errors.map((error) => `${subject}: ${describeFieldError(error)}`).join('\n'));
}

function specOf(document: Document, kind: Kind): unknown {
  if (document.content.apiVersion !== API_VERSION)
    refuse(document, [{ path: ['apiVersion'], message: `must be ${API_VERSION}` }]);
  if (typeof document.content.metadata?.name !== 'string')
    refuse(document, [{ path: ['metadata', 'name'], message: 'is required' }]);
  const { spec, errors } = checkSpec(kind, document.content.spec);
  return errors ? refuse(document, errors) : spec;
}

function dataIn({ content }: Document): Map<string, Buffer> {
  const fields =
    content.kind === 'Secret'
      ? ({ data: 'base64', stringData: 'utf8' } as const)
      : ({ data: 'utf8', binaryData: 'base64' } as const);
  return new Map(
    Object.entries(fields).flatMap(([field, encoding]) =>
      Object.entries(content[field] ?? {}).map(([key, value]): [string, Buffer] => [
        key,
        Buffer.from(String(value), encoding),
      ]),
    ),
  );
}

function localWriter(document: Document, documents: Document[]): LocalWriter {
  const { kind, metadata } = document.content;
  const writer = { kind, name: metadata?.name, spec: specOf(document, kind as Kind) } as Writer;
  const find = (wanted: string, name: string): Document | undefined =>
    documents.findLast(({ content }) => content.kind === wanted && content.metadata?.name === name);
  const viewFolders = new Map<DataViewSpec, string>();
  const viewNamed = (name: string): DataViewSpec => {
    const found = find('DataView', viewObjectName(name));
    if (!found)
      refuse(document, [
        { path: ['spec', 'view'], message: `no DataView named ${viewObjectName(name)} is in the given files` },
      ]);
    const view = specOf(found, 'DataView') as DataViewSpec;
    viewFolders.set(view, found.folder);
    return view;
  };
  const view = writer.spec.source ?? viewNamed(writer.spec.view ?? '');
  const errors = checkPairing(writer, view);
  if (errors.length > 0) refuse(document, errors);
  return {
    writer,
    view,
    lookups: Object.fromEntries(Object.entries(view.lookups ?? {}).map(([table, name]) => [table, viewNamed(name)])),
    folder: document.folder,
    viewFolders,
    dataOf: (wanted, name): Map<string, Buffer> | undefined => {
      const found = find(wanted, name);
      return found && dataIn(found);
    },
  };
}

/** The writers among some documents, each with its view. Other kinds are passed over. */
export function writersIn(documents: Document[]): LocalWriter[] {
  const writers = documents.filter(
    ({ content }) => content.kind === 'RedisWriter' || content.kind === 'HBaseStreamWriter',
  );
  const stranger = documents.find(
    (document) =>
      String(document.content.apiVersion).startsWith(GROUP) &&
      !writers.includes(document) &&
      !['DataView', 'WriterCheckpoint'].includes(String(document.content.kind)),
  );
  if (stranger) refuse(stranger, [{ path: ['kind'], message: 'must be RedisWriter, HBaseStreamWriter or DataView' }]);
  if (writers.length === 0) throw invalidInput('The given files hold no RedisWriter or HBaseStreamWriter');
  return writers.map((document) => localWriter(document, documents));
}
