import type { KeyCodec, KeyReader } from '../entity/key-codec';
import type { Column, Row } from '../model/types';
import type { Select } from '../query/select';

/** Entities beside the rows that they were made of. */
export interface RawRows {
  readonly entities: readonly Row[];
  readonly raw: readonly Row[];
  readonly query: Select;
}

/**
 * The foreign keys that a level's statements read, but that are no property of the entity, as with a `@ManyToOne`
 * that has no id column beside it. With them the next level need not join the parents' tables, and so reads the
 * authors of posts and of photos by one statement.
 */
export class HiddenKeys {
  private sourcesByEntity?: Map<Row, { readonly raw: Row; readonly query: Select }>;

  constructor(private readonly fetched: readonly RawRows[]) {}

  /** Gives undefined for an entity whose row did not have those columns. */
  reader(codec: KeyCodec, columns: readonly Column[]): KeyReader {
    const sourcesByEntity = (this.sourcesByEntity ??= this.index());
    let known: { query: Select; names: string[]; read: KeyReader } | undefined;
    return (entity) => {
      const source = sourcesByEntity.get(entity);
      if (!source) return undefined;
      const { raw, query } = source;
      if (known?.query !== query) {
        const names = columns.map((column) => query.rawName(query.alias, column));
        known = { query, names, read: codec.rawReader(names) };
      }
      const key = known.read(raw);
      if (key !== null) return key;
      for (const name of known.names) if (raw[name] === null) return null;
      // The driver has rounded a 64-bit integer, which only the database can still match.
      return undefined;
    };
  }

  private index(): NonNullable<HiddenKeys['sourcesByEntity']> {
    const sourcesByEntity: HiddenKeys['sourcesByEntity'] = new Map();
    for (const { entities, raw, query } of this.fetched) {
      entities.forEach((entity, at) => sourcesByEntity.set(entity, { raw: raw[at] as Row, query }));
    }
    return sourcesByEntity;
  }
}
