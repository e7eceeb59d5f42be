import { pipeline, Readable, type Transform } from 'node:stream';
import zlib from 'node:zlib';
import { SEGMENT_BYTES } from '../../engine/source.ts';
import type { Decoder } from '../../formats/decoder.ts';
import { badInput } from '../../formats/limits.ts';
import { messageOf, Problem } from '../../support/problem.ts';
import { decompressZstd } from '../../formats/zstd.ts';

const CHUNK_BYTES = SEGMENT_BYTES / 4;

const SIGNATURES = [
  { name: 'gzip', hex: /^1f8b/ },
  { name: 'zstd', hex: /^(28b52ffd|5.2a4d18)/ },
  { name: 'a zip archive or an Excel workbook', hex: /^(504b0304|d0cf11e0)/ },
  { name: 'Parquet', hex: /^5041523115/ },
  { name: 'bzip2', hex: /^425a683.314159/ },
  { name: 'xz', hex: /^fd377a585a00/ },
];

/** What has been learnt of a file while reading it. */
export interface Reading {
  bytesRead: number;
  compression?: string;
}

function gunzip(chunks: AsyncIterable<Buffer>): AsyncIterable<Buffer> {
  const stream: Transform = zlib.createGunzip({ chunkSize: CHUNK_BYTES });
  return pipeline(Readable.from(chunks, { objectMode: false }), stream, () => undefined);
}

async function* decompressed(path: string, raw: AsyncIterable<Buffer>, reading: Reading): AsyncGenerator<Buffer> {
  const iterator = raw[Symbol.asyncIterator]();
  try {
    const first = await iterator.next();
    if (first.done) return;
    const chunks = (async function* (): AsyncGenerator<Buffer> {
      for (let next: IteratorResult<Buffer> = first; !next.done; next = await iterator.next()) {
        reading.bytesRead += next.value.length;
        yield next.value;
      }
    })();
    const top = reading.bytesRead === 0 ? first.value.toString('hex', 0, 8) : '';
    const kind = (reading.compression = SIGNATURES.find(({ hex }) => hex.test(top))?.name);
    if (kind === undefined) yield* chunks;
    else if (kind === 'gzip') yield* gunzip(chunks);
    else if (kind === 'zstd') yield* decompressZstd(chunks);
    else throw badInput(path, `is ${kind}, not text`);
  } catch (error) {
    throw error instanceof Problem
      ? error
      : badInput(path, `its ${reading.compression} data is damaged or cut short (${messageOf(error)})`);
  } finally {
    await iterator.return?.();
  }
}

/** A file's bytes as UTF-8, decompressed if they begin as gzip or zstd do. */
export async function* fileText(
  path: string,
  raw: AsyncIterable<Buffer>,
  decoder: Decoder,
  reading: Reading,
): AsyncGenerator<Buffer> {
  // The decoder judges the encoding by a chunk, so it gets none that is tiny.
  const parts: Buffer[] = [];
  let size = 0;
  for await (const chunk of decompressed(path, raw, reading)) {
    parts.push(chunk);
    if ((size += chunk.length) < CHUNK_BYTES) continue;
    yield await decoder.decode(parts.length === 1 ? chunk : Buffer.concat(parts), false);
    parts.length = size = 0;
  }
  yield await decoder.decode(Buffer.concat(parts), true);
}
