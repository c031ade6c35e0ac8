/** An item that must be there, as where one part of a plan refers to another by its index. */
export function at<T>(list: readonly T[], index: number): T {
  const item = list[index];
  if (item === undefined) throw new Error("The plan refers to a part that it lacks.");
  return item;
}
