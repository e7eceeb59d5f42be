import { createHash } from 'node:crypto';
import type { Readable } from 'node:stream';
import { GetObjectCommand, HeadObjectCommand, ListObjectsV2Command } from '@aws-sdk/client-s3';
import { parseS3Path, type S3Settings } from '../../api/storage/s3.ts';
import type { ConnectorContext } from '../../engine/contracts/connector-context.ts';
import { Problem } from '../../support/problem.ts';
import { type Glob, isIgnored, mayBeData, parseGlob } from '../path-matching.ts';
import type { FileEntry, FileStore, Listing } from '../file-store.ts';
import { Bucket } from './bucket.ts';
import { statusOf } from './problems.ts';
import { RangeReader } from './ranges.ts';
import { foldersUpFrom, LOG_PREFIXES, type TableFolder, tableOfLog } from '../table-folders.ts';
import { copyToScratch, readInRanges } from '../remote-files.ts';

/** Nearly every name in `metadata` identifies an Iceberg table, so listing a few is enough. */
const LOG_KEYS_SEEN = 100;

function entryOf(path: string, size = 0, modified = new Date(0), etag = ''): FileEntry {
  // A listing may give milliseconds, where a HEAD gives seconds.
  return { path, size, modifiedMs: Math.floor(modified.getTime() / 1000) * 1000, revision: etag };
}

/** Adds an object to the listing, if the path matches it. */
function addTo(listing: Listing, glob: Glob | undefined, entry: FileEntry): void {
  const { base } = listing;
  const table = tableOfLog(entry.path);
  if (table && table.folder !== listing.tables.at(-1)?.folder) listing.tables.push(table);
  const below = entry.path.slice(base.length);
  if (below === '' || !(glob?.matches(below) ?? true)) return;
  // Consoles and Hadoop mark folders with empty objects.
  if (/(\/|_\$folder\$)$/.test(below)) {
    if (entry.size > 0) listing.ignored.push(entry.path);
    return;
  }
  const names = below.split('/');
  const last = names.length - 1;
  const ignored = names.findIndex((name, depth) => isIgnored(name, depth < last, depth, glob));
  if (ignored < 0) listing.files.push(entry);
  else if (mayBeData(names[ignored], ignored < last) || /^\.\.?$/.test(names[ignored]))
    listing.ignored.push(base + names.slice(0, ignored + 1).join('/') + (ignored < last ? '/' : ''));
}

/** The objects that an `s3://` path matches. An entry's path is its key, and its revision its ETag. */
export class S3Store implements FileStore {
  readonly atomic = true;
  readonly exactRevisions = true;
  /** S3 charges for each listing. */
  readonly pollMs = 2000;
  private readonly bucket: Bucket;
  private readonly key: string;

  constructor(path: string, settings: S3Settings | undefined, runtime: ConnectorContext) {
    const { bucket, key } = parseS3Path(path);
    this.bucket = new Bucket(bucket, settings, runtime);
    this.key = key;
  }

  async list(signal: AbortSignal): Promise<Listing> {
    const { base, file, prefix = base, glob } = await this.interpret();
    const listing: Listing = { base, files: file ? [file] : [], ignored: [], tables: [] };
    if (file) return listing;
    let token: string | undefined;
    do {
      const command = new ListObjectsV2Command({ Bucket: this.bucket.name, Prefix: prefix, ContinuationToken: token });
      const page = await this.bucket.call(prefix, async (client) => {
        const answer = await client.send(command, { abortSignal: signal });
        if (answer.IsTruncated && !answer.NextContinuationToken) throw new Error('the listing was cut short');
        return answer;
      });
      for (const { Key = '', Size, LastModified, ETag } of page.Contents ?? [])
        addTo(listing, glob, entryOf(Key, Size, LastModified, ETag));
      token = page.NextContinuationToken;
    } while (token);
    return listing;
  }

  async tableAround(folder: string, signal: AbortSignal): Promise<TableFolder | undefined> {
    for (const above of foldersUpFrom(folder)) {
      const keys = await Promise.all(LOG_PREFIXES.map((log) => this.firstKeys(above + log, LOG_KEYS_SEEN, signal)));
      const table = keys
        .flat()
        .map(tableOfLog)
        .find((found) => found?.folder === above);
      if (table) return table;
    }
    return undefined;
  }

  async hasMarker(name: string): Promise<boolean> {
    return (await this.stat((await this.interpret()).base + name)) !== undefined;
  }

  stat(path: string): Promise<FileEntry | undefined> {
    const object = { Bucket: this.bucket.name, Key: path };
    return this.bucket.call(path, (client) =>
      client.send(new HeadObjectCommand(object)).then(
        ({ ContentLength, LastModified, ETag }) => entryOf(path, ContentLength, LastModified, ETag),
        async (error: unknown) => {
          const status = statusOf(error);
          if (status === 404) return undefined;
          if (status === 400 || status === 403) {
            // A HEAD is refused without a word, and a GET with the reason.
            const { Body } = await client.send(new GetObjectCommand({ ...object, Range: 'bytes=0-0' }));
            (Body as Readable).destroy();
          }
          throw error;
        },
      ),
    );
  }

  read(entry: FileEntry, offset: number): AsyncGenerator<Buffer> {
    const ranges = new RangeReader(this.bucket, entry);
    return readInRanges(entry, offset, (from, length) => ranges.read(from, length));
  }

  /** The SHA-256 of the size and the ETag, which spares a download. */
  fingerprint({ size, revision }: FileEntry): Promise<string> {
    return Promise.resolve(
      createHash('sha256')
        .update(`${size} ${String(revision).replaceAll('"', '')}`)
        .digest('hex'),
    );
  }

  placeAt(entry: FileEntry, localPath: string): Promise<void> {
    return copyToScratch(entry, this.read(entry, 0), localPath);
  }

  /** As on a volume, a name that exists is taken as it is, and any other is a folder or a glob. */
  private async interpret(): Promise<{ base: string; file?: FileEntry; prefix?: string; glob?: Glob }> {
    const { key } = this;
    const glob = parseGlob(key);
    const folder = key.replace(/([^/])$/, '$1/');
    const file = key === '' || key.endsWith('/') || key.includes('*') ? undefined : await this.named(key);
    // Some tools mark a folder with an empty object of its name, and a folder's name may hold brackets.
    const mayBeFolder = file ? file.size === 0 : glob && !key.includes('*');
    if (mayBeFolder && (await this.firstKeys(folder, 1)).length > 0) return { base: folder };
    if (file) return { base: key.replace(/[^/]*$/, ''), file };
    if (!glob) return { base: folder };
    return { base: glob.base, prefix: glob.base + key.slice(glob.base.length).replace(/[*?[{\\].*/s, ''), glob };
  }

  /** None where the listing is denied, since a policy may allow only the path itself. */
  private async firstKeys(prefix: string, count: number, abortSignal?: AbortSignal): Promise<string[]> {
    const command = new ListObjectsV2Command({ Bucket: this.bucket.name, Prefix: prefix, MaxKeys: count });
    try {
      const { Contents = [] } = await this.bucket.call(prefix, (client) => client.send(command, { abortSignal }));
      return Contents.map(({ Key = '' }) => Key);
    } catch (error) {
      if ((error as Problem).reason === 'AccessDenied') return [];
      throw error;
    }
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
}
