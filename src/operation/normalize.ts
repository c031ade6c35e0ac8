import { type DocumentNode, TokenKind } from "graphql";

/** The text without comments, commas and needless white space, so that documents that differ only in those share a key. */
export function normalizedText(document: DocumentNode): string {
  const body = document.loc?.source.body ?? "";
  let text = "";
  let afterWord = false;
  for (let token = document.loc?.startToken.next; token?.next; token = token.next) {
    if (token.kind === TokenKind.COMMENT) continue;
    const isWord = token.value !== undefined;
    if (isWord && afterWord) text += " ";
    // Names and punctuation have their text at hand, which saves cutting it out.
    text += token.kind === TokenKind.NAME ? token.value : isWord ? body.slice(token.start, token.end) : token.kind;
    afterWord = isWord;
  }
  return text;
}
