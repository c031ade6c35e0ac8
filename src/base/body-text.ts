const UTF8 = new TextDecoder();

/** Another program's body as text. Unlike `toString`, this drops a byte order mark, as the JSON scanner does. */
export const bodyText = (body: Uint8Array): string => UTF8.decode(body);

/** Undefined for a charset that is not known. */
export function bodyTextIn(charset: string, body: Uint8Array): string | undefined {
  try {
    const decoder = new TextDecoder(charset);
    // Unless it streams, Node 20.20 reads Windows-1252 as Latin-1, and loses the euro sign and curly quotes.
    return decoder.decode(body, { stream: true }) + decoder.decode();
  } catch {
    return undefined;
  }
}
