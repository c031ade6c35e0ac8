/** Reads the tags that a location gives in the extensions `apolloCacheTags` and `apolloEntityCacheTags`. */
import type { Bytes } from "../../base/bytes.ts";
import type { JsonValue } from "../../base/json/json-value.ts";
import { scanJson } from "../../base/json/scan.ts";
import type { ServiceReply, SourceReply } from "../../contracts/source.ts";
import { anyTag, givenTag } from "./tags.ts";

export interface ReplyTags {
  readonly byEntity: (readonly string[] | undefined)[];
  /** Whether the location sends tags by position. */
  goByPosition: boolean;
}

/** Both extensions' names end so, which spares all other replies a second scan. */
const MARK = Buffer.from('CacheTags"');

/**
 * `apolloEntityCacheTags` goes by position, and so says nothing certain unless the request had one group of rows. Of
 * several, a location may tag only the one that it resolved last.
 */
export function replyTagsOf(reply: SourceReply, location: string, hadOneGroup: boolean): ReplyTags | undefined {
  let tags: ReplyTags | undefined;
  for (const one of reply.replies) {
    const extensions = extensionsOf(one);
    if (!extensions) continue;
    const tagsIn = (list: JsonValue | undefined): string[] =>
      (list?.items() ?? []).map((item) => givenTag(location, item.text() ?? item.json()));
    const rows = one.rows ?? [...reply.entities.keys()];
    const ofAll = tagsIn(extensions.get("apolloCacheTags"));
    const byPosition = extensions.get("apolloEntityCacheTags")?.items();
    const areCertain = hadOneGroup && byPosition?.length === rows.length;
    if (byPosition && !areCertain) ofAll.push(anyTag(location));
    tags ??= { byEntity: [], goByPosition: false };
    tags.goByPosition ||= byPosition !== undefined;
    for (const [index, row] of rows.entries())
      tags.byEntity[row] = [...(tags.byEntity[row] ?? []), ...ofAll, ...(areCertain ? tagsIn(byPosition[index]) : [])];
  }
  return tags;
}

function extensionsOf({ body }: ServiceReply): Map<Bytes, JsonValue> | undefined {
  return body?.includes(MARK) ? scanJson(body)?.members()?.get("extensions")?.members() : undefined;
}
