import type { WireError } from '../bytes/wire-error.js';
import { verifyQueue } from '../store/queue/repair/verify-queue.js';
import { isFolder, type Streams, UsageError } from './io.js';
import { count, oneLine } from './report.js';

interface VerifyFlags {
  readonly salvage?: string;
  readonly strict?: boolean;
}

export async function verifyCommand(path: string, flags: VerifyFlags, { stdout, stderr }: Streams): Promise<void> {
  let faults = 0;
  const print = (label: string, isFault: boolean) => (error: WireError) => {
    if (isFault) faults++;
    stdout.write(`${label}: ${oneLine(error.message)}\n`);
  };
  const findings = { damage: print('damage', true), remark: print('note', flags.strict === true) };
  let total: string;
  if (await isFolder(path)) {
    const { files, messages } = verifyQueue(path, findings, flags.salvage);
    total = `${count(messages, 'whole message')} in ${count(files, 'file')}`;
  } else {
    if (flags.salvage !== undefined)
      throw new UsageError('--salvage is for a queue; copy a map, and run cwire map recover');
    total = count((await import('./map/inspect.js')).verifyMapFile(path, findings), 'sound entry', 'sound entries');
  }
  const copied = flags.salvage === undefined ? '' : `, copied to ${flags.salvage}`;
  if (faults > 0) throw new Error(`${count(faults, 'fault')}; ${total}${copied}`);
  stderr.write(`no damage; ${total}${copied}\n`);
}
