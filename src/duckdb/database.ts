import { join } from 'node:path';
import type { DuckDBConnection } from '@duckdb/node-api';
import { allocateSparingly } from '../support/memory.ts';

export type Database = DuckDBConnection;

export function quoteName(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

export function quoteText(text: string): string {
  return `'${text.replaceAll("'", "''")}'`;
}

/** DuckDB's message without its excerpt of the SQL, which is ours and would only confuse. */
export function duckdbMessage(error: unknown): string {
  const message = error instanceof Error ? error.message : String(error);
  return message
    .replace(/^Failed to \w+( \w+)?: /, '')
    .replace(/\s*\nLINE \d+:[^]*$/, '')
    .replace(/\s*\n\s*/g, ' ');
}

export interface DatabaseOptions {
  /** Where it spills. Unless `trusted`, also the only folder that it can reach. */
  folder: string;
  timeZone: string;
  /** A database file. Default: in memory. */
  file?: string;
  /** Only our own SQL will run in it. */
  trusted?: boolean;
}

/** Loads DuckDB, which takes 50 MiB, so only Parquet and SQL call this. Close it with `closeSync`. */
export async function openDatabase({ folder, timeZone, file, trusted }: DatabaseOptions): Promise<Database> {
  // Read as the library loads. Its allocator would keep freed memory for seconds, and apart for each thread.
  process.env.DUCKDB_JE_MALLOC_CONF ??= 'narenas:1,dirty_decay_ms:100,muzzy_decay_ms:0';
  allocateSparingly();
  const { DuckDBInstance } = await import('@duckdb/node-api');
  const instance = await DuckDBInstance.create(file ?? ':memory:', {
    // One thread keeps rows in order, and leaves the other core to the engine.
    threads: '1',
    memory_limit: '128MiB',
    temp_directory: join(folder, 'spill'),
    autoinstall_known_extensions: 'false',
    autoload_known_extensions: 'false',
    allow_community_extensions: 'false',
  });
  const connection = await instance.connect();
  // The connection keeps the database alive.
  instance.closeSync();
  await connection.run(`SET GLOBAL TimeZone = ${quoteText(timeZone)}`);
  if (!trusted) {
    await connection.run(
      `SET allowed_directories = [${quoteText(folder)}]; SET enable_external_access = false; SET lock_configuration = true`,
    );
  }
  return connection;
}
