/** Lets one loop sleep until a callback has news for it. */
export class Bell {
  private wake: (() => void) | undefined;

  readonly ring = (): void => {
    this.wake?.();
    this.wake = undefined;
  };

  /** Resolves at the next ring, or after this long. */
  async wait(millis?: number): Promise<void> {
    const timer = millis === undefined ? undefined : setTimeout(this.ring, millis);
    await new Promise<void>((resolve) => {
      this.wake = resolve;
    });
    clearTimeout(timer);
  }
}
