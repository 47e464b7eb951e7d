import { join, resolve } from 'node:path';
import { show, WireError } from '../../../bytes/wire-error.js';
import { listRollFiles } from '../file-names.js';
import { listNamedTailers } from '../named-tailers.js';
import { QueueContext } from '../queue-context.js';
import { METADATA_FILE } from '../queue-metadata.js';
import { checkQueueOptions } from '../queue-options.js';
import { guessSettings } from '../queue-settings.js';
import { reporting, type Surveyor, surveyFile } from './file-survey.js';
import { Salvage } from './salvage.js';

type Findings = Pick<Surveyor, 'damage' | 'remark'>;

/** Checks every file and changes none. Returns how many files there are, and how many messages can be trusted. */
export function verifyQueue(path: string, findings: Findings, salvageTo?: string): { files: number; messages: number } {
  const queue = openDespiteDamage(resolve(path), findings);
  let salvage: Salvage | undefined;
  try {
    let tailers = new Map<string, bigint>();
    const table = queue.metadata?.table;
    if (table !== undefined) {
      reporting(findings, () => {
        tailers = listNamedTailers(table);
      });
    }
    const cycles = queue.schedule.listCycles();
    salvage = salvageTo === undefined ? undefined : new Salvage(queue, resolve(salvageTo), tailers);
    let messages = 0;
    for (const cycle of cycles) {
      surveyFile(queue, cycle, cycle === cycles.at(-1), {
        ...findings,
        document(lens, found) {
          salvage?.copy(cycle, lens, found);
          if (found.isMessage) messages++;
        },
      });
    }
    salvage?.finish();
    return { files: cycles.length, messages };
  } finally {
    queue.close();
    salvage?.close();
  }
}

function openDespiteDamage(path: string, findings: Findings): QueueContext {
  const options = checkQueueOptions({ readOnly: true });
  const open = (skipsMetadata: boolean): QueueContext => new QueueContext(path, options, skipsMetadata);
  const names = listRollFiles(path);
  if (names.length === 0) return open(false);
  let queue: QueueContext | undefined;
  reporting(findings, () => {
    queue = open(false);
  });
  if (queue === undefined) return open(true);
  const { schedule, settings } = queue;
  // When the files are named as a standard cycle names them, it is the stored pattern that is wrong.
  const isSuspect = settings.rollCycle === 'CUSTOM' && names.every((name) => guessSettings(name) !== undefined);
  if (!isSuspect || reporting({ damage: () => undefined }, () => schedule.listCycles())) return queue;
  queue.close();
  const reason = `the pattern ${show(schedule.rollCycle.format)} does not fit the roll files`;
  findings.damage(new WireError('MALFORMED', reason, { file: join(path, METADATA_FILE), offset: 0 }));
  return open(true);
}
