import type { DataViewSpec } from './data-view.ts';
import { type FieldError, traitsOf, type Writer } from './resources.ts';
import { checkControls } from './runs.ts';

/** The rules between a writer and the view that it reads. */
export function checkPairing(writer: Writer, view: DataViewSpec): FieldError[] {
  const errors = checkControls(writer);
  const refuse = (field: string, message: string): number => errors.push({ path: ['spec', field], message });
  if (writer.spec.outputMode === 'complete') refuse('outputMode', 'complete needs a view that aggregates');
  if (view.files.path.includes('${') && traitsOf(writer).pace === 'stream') {
    refuse('trigger', "a stream has no run's date, so its view's path cannot use ${run.date}");
  }
  return errors;
}
