// https://iceberg.apache.org/spec/#scan-planning
import type { Database } from '../../duckdb/database.ts';
import { badInput } from '../../formats/limits.ts';
import { type LocalParquet, parquetProblem } from '../../formats/parquet/reader.ts';
import { readParquetSql, useOptimizer } from '../../formats/parquet/scanner.ts';
import { decodeDeletionVector, unframe } from '../../tables/deletion-vector.ts';
import type { TableFiles } from '../../tables/files.ts';
import { projectFields } from '../../tables/projection.ts';
import { RowSet } from '../../tables/row-set.ts';
import type { Constants, TableField } from '../../tables/schema.ts';
import { CONTENT, type ContentFile } from './manifests.ts';
import { groupBy } from '../../support/group-by.ts';

/** Delete files in one query. */
const FILES_AT_ONCE = 32;

export interface DeleteParts {
  files: TableFiles;
  database: Database;
  /** Whether a spec's equality deletes apply in every partition. */
  isUnpartitioned(specId: number): boolean;
  /** Throws for a field that cannot be compared. */
  equalityField(id: number): TableField;
}

function partitionKey({ specId, partition }: ContentFile): string {
  return JSON.stringify([
    specId,
    partition.map((value) => (Buffer.isBuffer(value) ? value.toString('hex') : (value?.toString() ?? null))),
  ]);
}

/** The delete files of one snapshot. */
export class Deletes {
  private readonly parts: DeleteParts;
  /** By the data file or the partition that they are of. Those of all partitions have the empty key. */
  private readonly byScope: Map<string, ContentFile[]>;
  /** One may apply to many data files, so it stays in the scratch folder. */
  private readonly placed = new Map<string, LocalParquet>();

  constructor(deletes: ContentFile[], parts: DeleteParts) {
    this.parts = parts;
    const isGlobal = (file: ContentFile): boolean =>
      file.content === CONTENT.equalityDeletes && parts.isUnpartitioned(file.specId);
    this.byScope = groupBy(deletes, (file) => file.onlyFor ?? (isGlobal(file) ? '' : partitionKey(file)));
  }

  async rowsOf(data: ContentFile, local: LocalParquet, constants: Constants): Promise<RowSet | undefined> {
    const applying = [data.path, partitionKey(data), '']
      .flatMap((scope) => this.byScope.get(scope) ?? [])
      .filter(({ content, sequence }) =>
        content === CONTENT.equalityDeletes ? sequence > data.sequence : sequence >= data.sequence,
      );
    if (applying.length === 0) return undefined;
    const [vector, second] = applying.filter(({ range }) => range);
    if (second) throw badInput(data.path, "has two deletion vectors, so the table's metadata is damaged");
    const rows = vector ? await this.readVector(vector, data) : new RowSet(data.rowCount);
    await useOptimizer(this.parts.database, true);
    // A vector holds all the earlier position deletes of its file.
    for (const file of vector ? [] : applying.filter(({ content }) => content === CONTENT.positionDeletes)) {
      const { localPath } = await this.place(file);
      await this.addRows(
        rows,
        `SELECT pos FROM ${readParquetSql(localPath)} WHERE file_path = $1`,
        [data.path],
        file,
        localPath,
      );
    }
    const equalities = applying.filter(({ content }) => content === CONTENT.equalityDeletes);
    for (const group of groupBy(equalities, ({ equalityIds }) => equalityIds.join()).values())
      for (let at = 0; at < group.length; at += FILES_AT_ONCE)
        await this.addEqualRows(rows, data, local, constants, group.slice(at, at + FILES_AT_ONCE));
    return rows;
  }

  private async readVector({ path, range, rowCount }: ContentFile, data: ContentFile): Promise<RowSet> {
    const { files } = this.parts;
    const entry = await files.get(path);
    const place = files.nameOf(entry);
    return decodeDeletionVector(
      unframe(await files.read(entry, range!.offset, range!.length), place),
      rowCount,
      data.rowCount,
      place,
    );
  }

  private async addEqualRows(
    rows: RowSet,
    data: ContentFile,
    local: LocalParquet,
    constants: Constants,
    deletes: ContentFile[],
  ): Promise<void> {
    const fields = deletes[0].equalityIds.map((id) => this.parts.equalityField(id));
    const keysOf = async (file: LocalParquet, { path }: ContentFile): Promise<string> => {
      const columns = await projectFields(this.parts.database, file, fields, {
        path,
        constants: file === local ? constants : undefined,
      });
      if (file !== local && columns.some(({ column }) => column === undefined))
        throw badInput(path, 'lacks a column by which it deletes');
      return `${columns.map(({ sql }, at) => `${sql} AS k${at}`).join(', ')} FROM ${readParquetSql(file.localPath)}`;
    };
    const deleted: string[] = [];
    for (const file of deletes) deleted.push(`SELECT ${await keysOf(await this.place(file), file)}`);
    const sql = `SELECT n FROM (SELECT row_number() OVER () - 1 AS n, ${await keysOf(local, data)}) AS data
      SEMI JOIN (${deleted.join(' UNION ALL ')}) AS deleted
      ON ${fields.map((_, at) => `data.k${at} IS NOT DISTINCT FROM deleted.k${at}`).join(' AND ')}`;
    await this.addRows(rows, sql, [], deletes[0], local.localPath);
  }

  private async addRows(
    rows: RowSet,
    sql: string,
    values: string[],
    { path }: ContentFile,
    localPath: string,
  ): Promise<void> {
    try {
      // Not streamed, since a stream that fails midway can look as if it had ended.
      const result = await this.parts.database.run(sql, values);
      for (let chunk; (chunk = await result.fetchChunk())?.rowCount;)
        for (const row of chunk.getColumnValues(0)) rows.add(Number(row ?? NaN));
    } catch (error) {
      throw parquetProblem(error, path, localPath);
    }
  }

  private async place({ path, rowCount }: ContentFile): Promise<LocalParquet> {
    const { files } = this.parts;
    const local = this.placed.get(path) ?? (await files.placeParquet(await files.get(path)));
    this.placed.set(path, local);
    if (local.footer.rowCount !== rowCount)
      throw badInput(path, `has ${local.footer.rowCount} rows, and the table's metadata says ${rowCount}`);
    return local;
  }
}
