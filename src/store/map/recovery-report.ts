import type { WireError } from '../../bytes/wire-error.js';

export interface Recovery {
  /** How many segments were checked, and rebuilt where need be. */
  readonly segments: number;
  /** Each entry that was too damaged to keep, with its place. */
  readonly losses: readonly WireError[];
}
