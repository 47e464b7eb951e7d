import type { Wire } from '../wire/wire.js';
import { HISTORY_ID, HISTORY_NAME, historyCodec } from './history-codec.js';
import { messageHistory } from './message-history.js';

/** Starts each of a writer's documents with the current history, and the time of writing. */
export class HistoryRecorder {
  /** Where the last call ended. A call that starts there is in the same document. */
  private last: { wire: Wire; generation: number; position: number } | undefined;

  constructor(private readonly clock: () => bigint) {}

  beforeCalls(wire: Wire): void {
    const { last } = this;
    const { generation, writeAt } = wire.bytes;
    if (last?.wire === wire && last.generation === generation && last.position === writeAt) return;
    const { sources = [], timings = [] } = messageHistory() ?? {};
    wire.valueOut
      .named(HISTORY_NAME, true, HISTORY_ID)
      .emit(historyCodec, { sources, timings: [...timings, this.clock()] });
  }

  afterCalls(wire: Wire): void {
    this.last = { wire, generation: wire.bytes.generation, position: wire.bytes.writeAt };
  }
}
