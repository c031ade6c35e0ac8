/** Whether standard error is a terminal that shows colour. Only the main thread can tell. */
export const hasColour = (): boolean => process.stderr.isTTY === true && process.stderr.hasColors();
