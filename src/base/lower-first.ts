/** `HoneyFarm` gives `honeyFarm`, `CMS` gives `cms`, and `HTTPApi` gives `httpApi`. */
export function lowerFirst(name: string): string {
  return name.replace(/^[A-Z](?:[A-Z]*(?![a-z]))?/, (capitals) => capitals.toLowerCase());
}
