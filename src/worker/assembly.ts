import type { Assignment } from '../api/assignment.ts';
import { valueSettingsOf } from '../api/data-view.ts';
import { parseDdl } from '../api/ddl.ts';
import { traitsOf, type Writer } from '../api/resources.ts';
import { TimeZone } from '../encoding/time-zone.ts';
import type { Sink } from '../engine/sink.ts';
import type { Source } from '../engine/source.ts';
import type { View } from '../engine/view.ts';
import { noticesTo } from '../support/notices.ts';
import { DataView } from '../view/data-view.ts';
import { SchemaBinder } from '../view/schema-binder.ts';
import { createSource } from './sources.ts';
import type { Workplace } from './workplace.ts';

/** Each kind's code is loaded only when it is used. */
async function createSink(writer: Writer, workplace: Workplace): Promise<Sink> {
  return writer.kind === 'RedisWriter'
    ? (await import('../sinks/redis/index.ts')).createRedisSink(writer.spec, workplace)
    : (await import('../sinks/hbase/index.ts')).createHBaseSink(writer.spec, workplace);
}

export interface DataPath {
  source: Source;
  view: View;
  sink: Sink;
}

/** Builds what a writer's rows pass through, and connects to nothing. `remembers` tells whether cursors will be kept. */
export async function assemble(
  { writer, view, run }: Assignment,
  workplace: Workplace,
  remembers: boolean,
): Promise<DataPath> {
  const zone = new TimeZone(writer.spec.timeZone);
  const notice = noticesTo(workplace.log);
  const sink = await createSink(writer, workplace);
  const source = await createSource(view, workplace, {
    surroundings: workplace,
    share: workplace.share,
    zone,
    notice,
    dueAt: run.dueAt,
    streaming: traitsOf(writer).pace !== 'batch',
    remembers,
    generatesKeys: sink.generatedKeys !== undefined,
  });
  const schema = view.schema === undefined ? undefined : parseDdl(view.schema);
  return {
    source,
    sink,
    view: new DataView({
      binder: new SchemaBinder(schema, valueSettingsOf(view), zone, notice),
      declared: schema !== undefined,
      neededColumns: sink.neededColumns,
      rowKindColumn: writer.spec.rowKind?.column,
      notice,
    }),
  };
}
