import {
  checkBetween,
  checkCallback,
  checkOffset,
  checkOptions,
  checkSignal,
  checkString,
} from '../../../bytes/arguments.js';
import { checkBoolean } from '../../../bytes/ranges.js';
import { mismatch } from '../../../bytes/wire-error.js';
import { checkInterval } from '../../../store/queue/queue-options.js';
import type { WarningHandler } from '../../../wire/warnings.js';

/** What every mirror, receiver and worker takes. */
export interface LinkOptions {
  /** Ends the work, with no error. */
  readonly signal?: AbortSignal | undefined;
  /** Whether to go on with what comes later. If not, the work ends once it has caught up. Default: true. */
  readonly follow?: boolean | undefined;
  /** How long the server may be silent before the work starts again from what is stored. Default: 5,000. */
  readonly timeoutMs?: number | undefined;
  /** How long an outage may last before it is an `IO` error. Default: no limit, or 30,000 without `follow`. */
  readonly maxOutageMs?: number | undefined;
  /** The JetStream domain, where it is not the server's own. */
  readonly domain?: string | undefined;
  /** Told of outages, and of gaps that were allowed. Default: the setting of that name. */
  readonly onWarning?: WarningHandler | undefined;
}

export interface LinkSettings extends LinkOptions {
  readonly follow: boolean;
  readonly timeoutMs: number;
  readonly maxOutageMs: number;
}

export const USUAL_TIMEOUT_MS = 5000;

const LINK_OPTIONS = ['signal', 'follow', 'timeoutMs', 'maxOutageMs', 'domain', 'onWarning'];
/** Safe in a subject and in a file's name. */
const NAME = /^[\w-]{1,200}$/;
const MOST_REPLICAS = 5;

export function checkLinkOptions(options: LinkOptions, otherNames: readonly string[]): LinkSettings {
  checkOptions(options, [...otherNames, ...LINK_OPTIONS]);
  const { signal, follow = true, timeoutMs = USUAL_TIMEOUT_MS, domain, onWarning } = options;
  const { maxOutageMs = follow ? Infinity : 30_000 } = options;
  checkSignal(signal);
  if (domain !== undefined) checkString(domain);
  if (onWarning !== undefined) checkCallback(onWarning);
  if (maxOutageMs !== Infinity) checkOffset('maxOutageMs', maxOutageMs);
  checkBoolean(follow);
  checkInterval('timeoutMs', timeoutMs);
  return { signal, follow, timeoutMs, maxOutageMs, domain, onWarning };
}

export function checkName(kind: string, name: string): string {
  if (typeof name === 'string' && NAME.test(name)) return name;
  throw mismatch(`a ${kind}'s name of 1 to 200 letters, digits, - and _`, name);
}

export function checkReplicas(replicas = 1): number {
  return checkBetween('replicas', replicas, 1, MOST_REPLICAS);
}
