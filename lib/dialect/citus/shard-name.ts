const LONGEST = 63;

/** Whether Citus gives this name to the object on some shard: `_<shard>` is added, and one too long is cut and hashed. */
export function isShardNameOf(name: string, reported: string): boolean {
  const suffix = /_\d+$/.exec(reported)?.[0];
  if (suffix === undefined) return false;
  const bytes = Buffer.from(name);
  if (bytes.length + suffix.length <= LONGEST) return reported === name + suffix;
  const end = `_${hashOf(bytes).toString(16).padStart(8, '0')}${suffix}`;
  return reported.endsWith(end) && name.startsWith(reported.slice(0, -end.length));
}

const rotated = (word: number, by: number): number => (word << by) | (word >>> (32 - by));

/** Bob Jenkins's lookup3, with the seed and the last word of PostgreSQL's `hashtext` on a little-endian server. */
function hashOf(bytes: Buffer): number {
  const padded = Buffer.concat([bytes, Buffer.alloc(12)]);
  const seed = (0x9e3779b9 + bytes.length + 3923095) | 0;
  let [a, b, c] = [seed, seed, seed];
  for (let at = 0; ; at += 12) {
    const isLast = bytes.length - at < 12;
    a = (a + padded.readInt32LE(at)) | 0;
    b = (b + padded.readInt32LE(at + 4)) | 0;
    c = (c + (padded.readInt32LE(at + 8) << (isLast ? 8 : 0))) | 0;
    if (isLast) break;
    // Each round changes one word by the one before it, and the three then change places.
    for (const by of [4, 6, 8, 16, 19, 4]) [a, b, c] = [b, (c + b) | 0, (a - c) ^ rotated(c, by)];
  }
  for (const by of [14, 11, 25, 16, 4, 14, 24]) [a, b, c] = [b, ((c ^ b) - rotated(b, by)) | 0, a];
  return b >>> 0;
}
