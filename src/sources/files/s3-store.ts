import { createHash } from 'node:crypto';
import { writeFile } from 'node:fs/promises';
import type { Readable } from 'node:stream';
import { GetObjectCommand, HeadObjectCommand, ListObjectsV2Command } from '@aws-sdk/client-s3';
import { parseS3Path, type S3Settings } from '../../api/s3.ts';
import { SEGMENT_BYTES } from '../../engine/source.ts';
import type { Surroundings } from '../../engine/surroundings.ts';
import { messageOf, Problem } from '../../support/problem.ts';
import { isIgnored, parseGlob } from './file-names.ts';
import type { FileEntry, FileStore } from './file-store.ts';
import { Bucket, statusOf } from './s3-bucket.ts';

/** Whole ranges, not one long answer, which the server would cut off while the store makes the reader wait. */
const RANGE_BYTES = 4 * SEGMENT_BYTES;

function entryOf(path: string, size = 0, modified = new Date(0), etag = ''): FileEntry {
  // A listing may give milliseconds, where a HEAD gives seconds.
  return { path, size, modifiedMs: Math.floor(modified.getTime() / 1000) * 1000, revision: etag };
}

/** The objects that an `s3://` path matches. An entry's path is its key, and its revision its ETag. */
export class S3Store implements FileStore {
  readonly atomic = true;
  readonly exactRevisions = true;
  /** Each listing is paid for. */
  readonly pollMs = 2000;
  private readonly bucket: Bucket;
  private readonly key: string;

  constructor(path: string, settings: S3Settings | undefined, surroundings: Surroundings) {
    const { bucket, key } = parseS3Path(path);
    this.bucket = new Bucket(bucket, settings, surroundings);
    this.key = key;
  }

  async list(signal: AbortSignal): Promise<{ base: string; files: FileEntry[] }> {
    const { base, file, prefix = base, matches } = await this.interpret();
    if (file) return { base, files: [file] };
    const files: FileEntry[] = [];
    let token: string | undefined;
    do {
      const command = new ListObjectsV2Command({ Bucket: this.bucket.name, Prefix: prefix, ContinuationToken: token });
      const page = await this.bucket.call(prefix, (client) => client.send(command, { abortSignal: signal }));
      for (const { Key = '', Size, LastModified, ETag } of page.Contents ?? []) {
        const below = Key.slice(base.length);
        // Consoles and Hadoop mark folders with empty objects.
        if (below === '' || /(\/|_\$folder\$)$/.test(below) || below.split('/').some(isIgnored)) continue;
        if (matches?.(below) ?? true) files.push(entryOf(Key, Size, LastModified, ETag));
      }
      token = page.NextContinuationToken;
    } while (token);
    return { base, files };
  }

  async hasMarker(name: string): Promise<boolean> {
    return (await this.stat((await this.interpret()).base + name)) !== undefined;
  }

  stat(path: string): Promise<FileEntry | undefined> {
    return this.bucket.call(path, (client) =>
      client.send(new HeadObjectCommand({ Bucket: this.bucket.name, Key: path })).then(
        ({ ContentLength, LastModified, ETag }) => entryOf(path, ContentLength, LastModified, ETag),
        (error: unknown) => {
          if (statusOf(error) === 404) return undefined;
          throw error;
        },
      ),
    );
  }

  async *read(entry: FileEntry, offset: number): AsyncGenerator<Buffer> {
    const request = (from: number): Promise<Buffer> | undefined => {
      const range = from < entry.size ? this.readRange(entry, from) : undefined;
      range?.catch(() => undefined);
      return range;
    };
    for (let from = offset, coming = request(from); coming;) {
      const bytes: Buffer = await coming;
      coming = request((from += bytes.length));
      for (let at = 0; at < bytes.length; at += SEGMENT_BYTES) yield bytes.subarray(at, at + SEGMENT_BYTES);
    }
  }

  /** The SHA-256 of the size and the ETag, which spares a download. */
  fingerprint({ size, revision }: FileEntry): Promise<string> {
    return Promise.resolve(
      createHash('sha256')
        .update(`${size} ${String(revision).replaceAll('"', '')}`)
        .digest('hex'),
    );
  }

  async placeAt(entry: FileEntry, localPath: string): Promise<void> {
    await writeFile(localPath, this.read(entry, 0)).catch((error: unknown) => {
      if (error instanceof Problem) throw error;
      throw new Problem(
        'blocked',
        'InputUnreadable',
        `${entry.path} cannot be copied to the scratch folder: ${messageOf(error)}`,
      );
    });
  }

  /** As on a volume, a name that exists is taken as it is, and any other is a folder or a glob. */
  private async interpret(): Promise<{
    base: string;
    file?: FileEntry;
    prefix?: string;
    matches?: (path: string) => boolean;
  }> {
    const { key } = this;
    const glob = parseGlob(key);
    const file = key === '' || key.endsWith('/') || key.includes('*') ? undefined : await this.named(key);
    if (file) return { base: key.replace(/[^/]*$/, ''), file };
    if (glob) return { base: glob.base, prefix: key.replace(/[*?[{\\].*/s, ''), matches: (path) => glob.matches(path) };
    return { base: key.replace(/([^/])$/, '$1/') };
  }

  /** By a listing, whose refusals say why. Where that is denied, the object itself may still be readable. */
  private async named(key: string): Promise<FileEntry | undefined> {
    const command = new ListObjectsV2Command({ Bucket: this.bucket.name, Prefix: key, MaxKeys: 1 });
    try {
      const first = (await this.bucket.call(key, (client) => client.send(command))).Contents?.at(0);
      return first?.Key === key ? entryOf(key, first.Size, first.LastModified, first.ETag) : undefined;
    } catch (error) {
      if ((error as Problem).reason !== 'AccessDenied') throw error;
      // A policy may also allow listing only below the folder's slash.
      return this.stat(key).catch(() => undefined);
    }
  }

  private readRange({ path, size, revision }: FileEntry, from: number): Promise<Buffer> {
    const length = Math.min(RANGE_BYTES, size - from);
    const command = new GetObjectCommand({
      Bucket: this.bucket.name,
      Key: path,
      Range: `bytes=${from}-${from + length - 1}`,
      // Ranges of two versions must never be joined.
      IfMatch: String(revision) || undefined,
    });
    return this.bucket.call(path, async (client) => {
      const { Body } = await client.send(command);
      const bytes = Buffer.allocUnsafe(length);
      let received = 0;
      for await (const chunk of Body as Readable as AsyncIterable<Buffer>) {
        if (received + chunk.length > length) throw new Error('the store sent more than the range that was asked for');
        received += chunk.copy(bytes, received);
      }
      if (received < length) throw new Error('the answer was cut short');
      return bytes;
    });
  }
}
