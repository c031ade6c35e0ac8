const UTF8 = new TextDecoder();

/** Another program's body as text. Unlike `toString`, this drops a byte order mark, as the JSON scanner does. */
export const bodyText = (body: Uint8Array): string => UTF8.decode(body);
