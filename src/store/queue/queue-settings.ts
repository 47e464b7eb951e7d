// What is fixed when a queue is made. Version 5 keeps it in metadata.cq4t, and version 4 in each roll file.
import { join } from 'node:path';
import { show, WireError } from '../../bytes/wire-error.js';
import type { Wire } from '../../wire/wire.js';
import { MappedFile } from '../mapped/mapped-file.js';
import { loadHeader, parseDocument } from '../table/document-file.js';
import { checkWireType } from '../table/table-store.js';
import { FileNames, listRollFiles } from './file-names.js';
import { ROLL_CYCLES, type RollCycle, type RollCycleName } from './roll-cycles.js';
import { type RollHeader, readRollHeader } from './roll-header.js';
import { RollSchedule } from './roll-schedule.js';

const KNOWN_CYCLES = Object.entries(ROLL_CYCLES) as [RollCycleName, RollCycle][];
const LARGEST_EPOCH = 2 ** 48;

/** The settings as a file spells them. */
export interface StoredSettings {
  readonly format: string;
  readonly lengthMs: number;
  readonly epoch: number;
  readonly sourceId: number;
}

export interface QueueSettings {
  readonly rollCycle: RollCycleName | 'CUSTOM';
  readonly schedule: RollSchedule;
  readonly sourceId: number;
}

/** What a queue's newest readable roll file says of it. */
interface Sample {
  readonly name: string;
  readonly header: RollHeader;
  readonly settings: StoredSettings | null;
}

export function writeSettings(wire: Wire, { format, lengthMs, epoch, sourceId }: StoredSettings): void {
  wire
    .write('roll')
    .typedMarshallable('SCQSRoll', () =>
      wire.write('length').int32(lengthMs).write('format').text(format).write('epoch').int64(epoch),
    )
    .write('sourceId')
    .int32(sourceId);
}

export function readSettings(wire: Wire): StoredSettings | null {
  const roll = wire.read('roll').marshallable(() => ({
    lengthMs: wire.read('length').int32(),
    format: wire.read('format').text() ?? '',
    epoch: Number(wire.read('epoch').int64()),
  }));
  const isSound =
    roll !== null && roll.lengthMs > 0 && Math.abs(roll.epoch) <= LARGEST_EPOCH && !roll.format.includes('\0');
  return isSound ? { ...roll, sourceId: wire.read('sourceId').int32() } : null;
}

export function sampleNewestFile(directory: string): Sample | undefined {
  for (const name of listRollFiles(directory).sort().reverse()) {
    let file: MappedFile | undefined;
    try {
      file = new MappedFile(join(directory, name), 'read', 0);
      const lens = file.createLens();
      if (loadHeader(lens, 0) <= 0) continue;
      return {
        name,
        header: parseDocument(lens, 0, readRollHeader),
        settings: parseDocument(lens, 0, readOwnSettings),
      };
    } catch (error) {
      // Whoever comes to read this file is told what is wrong with it.
      if (!(error instanceof WireError) || error.code === 'UNSUPPORTED') throw error;
    } finally {
      file?.close();
    }
  }
  return undefined;
}

function readOwnSettings(wire: Wire): StoredSettings | null {
  return wire.read('header').marshallable(() => {
    const wireType = wire.read('wireType').text();
    if (wireType === null) return null;
    checkWireType(wireType);
    return readSettings(wire);
  });
}

/** For roll files that were copied without their metadata. Each of today's cycles has a pattern of its own. */
export function guessSettings(fileName: string): StoredSettings | undefined {
  const [, found] = KNOWN_CYCLES.find(([, it]) => !Number.isNaN(new FileNames(it.format).startOf(fileName))) ?? [];
  return found && { format: found.format, lengthMs: found.lengthMs, epoch: 0, sourceId: 0 };
}

export function resolveSettings(directory: string, stored: StoredSettings, sample: Sample | undefined): QueueSettings {
  const { format, lengthMs, epoch, sourceId } = stored;
  const [name, known] = KNOWN_CYCLES.find(([, it]) => it.format === format && it.lengthMs === lengthMs) ?? [];
  // In old versions, cycles with indexes of different sizes shared a pattern.
  const sizes = sample !== undefined && (known === undefined || !sample.header.isAligned) ? sample.header : known;
  if (sizes === undefined) {
    const reason = `no known roll cycle is ${show(format)} every ${lengthMs} ms, and there is no file to learn it from`;
    throw new WireError('UNSUPPORTED', reason, { file: directory });
  }
  const rollCycle = { ...known, format, lengthMs, indexCount: sizes.indexCount, indexSpacing: sizes.indexSpacing };
  return { rollCycle: name ?? 'CUSTOM', schedule: new RollSchedule(directory, rollCycle, epoch), sourceId };
}
