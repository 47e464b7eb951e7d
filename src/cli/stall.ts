/** Node ends in silence when all that is left is a promise that nothing will settle. This makes that an error. */
export async function unlessStalled(work: Promise<void>, describeWait: () => string): Promise<void> {
  let onIdle = (): void => undefined;
  const stalled = new Promise<never>((_, reject) => {
    onIdle = () => reject(new Error(`${describeWait()} never settled, and nothing is left that could settle it`));
  });
  process.once('beforeExit', onIdle);
  try {
    await Promise.race([work, stalled]);
  } finally {
    process.off('beforeExit', onIdle);
  }
}
