import type { KeyList } from '../dialect/queries';
import { sharedPart } from '../model/associations/shared-key';
import { entryOf } from '../model/collections';
import type { EntityModel } from '../model/model';
import type { Column } from '../model/types';

const sharedNamesByLinks = new WeakMap<EntityModel['links'], ReadonlySet<string>>();

/**
 * The dialect's list of keys over these columns. It is told which of them hold a tenant: those with a name that some
 * `sharedKey` has, since a tag or a subtype is stored by tenant too, without being an owner or a target.
 */
export function keyList({ dialect, links }: EntityModel, columns: readonly Column[], name: string): KeyList {
  const names = entryOf(sharedNamesByLinks, links, () => {
    const references = links.associations.flatMap(({ targets }) => targets);
    const shared = references.flatMap((each) => [...sharedPart(each, each.columns), ...sharedPart(each, each.key)]);
    return new Set(shared.map(({ databaseName }) => databaseName));
  });
  const tenants = columns.flatMap(({ databaseName }, at) => (names.has(databaseName) ? [at] : []));
  return dialect.keyList(columns, name, tenants);
}
