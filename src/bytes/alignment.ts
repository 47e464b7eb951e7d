/** Fixed by the layouts that are shared with Java, whatever the processor has. */
export const CACHE_LINE_BYTES = 64;

export function roundUp(size: number, step: number): number {
  return Math.ceil(size / step) * step;
}
