import { closeSync, fstatSync, fsync, openSync, readSync, rmSync, writeSync, writev } from 'node:fs';
import { promisify } from 'node:util';
import { codeOf, messageOf, Problem } from '../../support/problem.ts';

export interface Block {
  offset: number;
  length: number;
}

const OPEN_FLAGS = { scratch: 'w+', create: 'wx+', read: 'r' };

/** It holds the run until the volume is mended or has room. */
export function volumeProblem(error: unknown): Problem {
  const message = `The overwrite's versions cannot be kept: ${messageOf(error)}`;
  const advice = codeOf(error) === 'ENOSPC' ? '. They need room for one more than overwrite.keepVersions' : '';
  return new Problem('blocked', 'StateUnavailable', message + advice);
}

/** A file of blocks. Most calls are synchronous, since they only reach the page cache. */
export class BlockFile {
  readonly path: string;
  readonly isScratch: boolean;
  size: number;
  private readonly descriptor: number;

  constructor(path: string, use: keyof typeof OPEN_FLAGS = 'scratch') {
    this.path = path;
    this.isScratch = use === 'scratch';
    try {
      // Pods of one writer may run as different users of one group.
      this.descriptor = openSync(path, OPEN_FLAGS[use], this.isScratch ? 0o600 : 0o660);
    } catch (error) {
      throw use === 'read' ? this.damaged(codeOf(error) ?? messageOf(error)) : this.writeProblem(error);
    }
    this.size = fstatSync(this.descriptor).size;
    // Unlinked at once, so that its space is freed even after a kill.
    if (this.isScratch) rmSync(path);
  }

  /** After a failure, the next call writes over what this one left. */
  append(...parts: NodeJS.ArrayBufferView[]): Block {
    const block = { offset: this.size, length: this.writeAt(this.size, parts) };
    this.size += block.length;
    return block;
  }

  /** For a large block. Leave the parts alone until it has settled. */
  async appendInBackground(...parts: NodeJS.ArrayBufferView[]): Promise<Block> {
    const offset = this.size;
    const length = parts.reduce((sum, part) => sum + part.byteLength, 0);
    this.size += length;
    try {
      const { bytesWritten } = await promisify(writev)(this.descriptor, parts, offset);
      // A write that ends early does not say why. The next one does.
      if (bytesWritten < length) this.writeAt(offset, parts);
    } catch (error) {
      if (this.size === offset + length) this.size = offset;
      throw error instanceof Problem ? error : this.writeProblem(error);
    }
    return { offset, length };
  }

  /** The result starts at offset 0 of its memory, so typed arrays can lie over it. */
  read({ offset, length }: Block, reuse?: Buffer): Buffer {
    const bytes =
      reuse && reuse.buffer.byteLength >= length
        ? Buffer.from(reuse.buffer, 0, length)
        : Buffer.allocUnsafeSlow(length);
    try {
      for (let done = 0; done < length;) {
        const count = readSync(this.descriptor, bytes, done, length - done, offset + done);
        if (count === 0) throw new Error('it was cut short');
        done += count;
      }
    } catch (error) {
      throw this.damaged(messageOf(error));
    }
    return bytes;
  }

  sync(): Promise<void> {
    return promisify(fsync)(this.descriptor).catch((error: unknown) => {
      throw this.writeProblem(error);
    });
  }

  damaged(why: string): Problem {
    return this.isScratch
      ? new Problem('fatal', 'InternalError', `A scratch file cannot be read: ${why}`)
      : new Problem('fatal', 'VersionDamaged', `The version ${this.path} cannot be read: ${why}`);
  }

  close(): void {
    closeSync(this.descriptor);
  }

  /** Returns the length of the parts. */
  private writeAt(offset: number, parts: NodeJS.ArrayBufferView[]): number {
    let end = offset;
    try {
      for (const part of parts) {
        for (let done = 0; done < part.byteLength;) {
          done += writeSync(this.descriptor, part, done, part.byteLength - done, end + done);
        }
        end += part.byteLength;
      }
    } catch (error) {
      throw this.writeProblem(error);
    }
    return end - offset;
  }

  private writeProblem(error: unknown): Problem {
    return this.isScratch
      ? new Problem('fatal', 'ScratchFull', `The scratch disk needs room for all the rows: ${messageOf(error)}`)
      : volumeProblem(error);
  }
}
