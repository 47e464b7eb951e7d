import type { WireError } from '../bytes/wire-error.js';
import { verifyQueue } from '../store/queue/repair/verify-queue.js';
import { checkIsQueue, type Streams } from './io.js';
import { count, oneLine } from './report.js';

export interface VerifyFlags {
  readonly salvage?: string;
  readonly strict?: boolean;
}

export async function verifyCommand(path: string, flags: VerifyFlags, { stdout, stderr }: Streams): Promise<void> {
  await checkIsQueue(path);
  let faults = 0;
  const print = (label: string, isFault: boolean) => (error: WireError) => {
    if (isFault) faults++;
    stdout.write(`${label}: ${oneLine(error.message)}\n`);
  };
  const findings = { damage: print('damage', true), remark: print('note', flags.strict === true) };
  const { files, messages } = verifyQueue(path, findings, flags.salvage);
  const total = `${count(messages, 'whole message')} in ${count(files, 'file')}`;
  const copied = flags.salvage === undefined ? '' : `, copied to ${flags.salvage}`;
  if (faults > 0) throw new Error(`${count(faults, 'fault')}; ${total}${copied}`);
  stderr.write(`no damage; ${total}${copied}\n`);
}
