import type { EntityMetadata } from 'typeorm';
import { InvalidArgumentError, UndeclaredTargetError, UnsupportedOperationError } from '../errors';
import { membersOf } from '../entity/baseline';
import type { Association, Link } from '../model/associations/link';
import { refuseUnseenReplacement } from '../model/associations/twin-slots';
import { entityOf, keyColumnsOf, type Member, memberOf } from '../entity/member';
import type { Model } from '../model/model';
import { storedValue } from '../entity/stored-value';
import { isObject, type Row, toArray } from '../model/types';
import { savedKey } from '../query/key-sql';
import { Loader } from '../load/loader';
import type { Session } from '../load/session';
import { storedMembers } from './collection-changes';
import { memberTest } from '../entity/identity';
import { attach, cannotDetach, checkSameScope, detach } from './membership';
import type { Membership } from './membership-sql';

/** What `createQueryBuilder().relation(...).of(...)` does with one of our links. */
export class RelationEdits {
  private readonly model: Model;

  constructor(
    private readonly session: Session,
    private readonly link: Link,
    private readonly of: unknown,
  ) {
    this.model = session.model;
  }

  async load(): Promise<Row[]> {
    const parents = await this.parents(true);
    const loader = new Loader(this.session, { reload: true });
    await loader.loadProperties(parents);
    await loader.finish();
    return [...new Set(parents.flatMap(({ link, parent }) => membersOf(link.get(parent))))];
  }

  async set(value: unknown): Promise<void> {
    const { link } = this;
    this.checkWritable(!link.many, 'set', 'add() and remove()');
    if (link.association) {
      const values: Row = {};
      link.set(values, value);
      const ids = this.ids();
      if (ids.length === 0) return;
      await this.session.runner.manager
        .createQueryBuilder()
        .update(link.entity.target)
        .set(values)
        .whereInIds(ids)
        .execute();
      return;
    }
    const joining = await this.memberships(value === null ? [] : [value], true);
    for (const { link: own, parent, members } of link.order ? [] : joining) {
      const isKept = memberTest(this.model, members);
      const stored = (await storedMembers(this.session, own, [parent])).get(parent) ?? [];
      const leaving = stored.filter((member) => !isKept(member));
      const isLive = ({ entity, row }: Member) => !entity.deleteDateColumn?.getEntityValue(row);
      if (leaving.some(isLive)) refuseUnseenReplacement(this.model, own);
      await detach(this.session, [{ link: own, parent, members: leaving }], nullify, 'statements');
    }
    await attach(this.session, joining, 'statements');
  }

  async addAndRemove(added: unknown, removed: unknown): Promise<void> {
    this.checkWritable(this.link.many, 'add or remove', 'set()');
    const [joining, leaving] = [await this.memberships(added, true), await this.memberships(removed, false)];
    await detach(this.session, leaving, nullify, 'statements');
    await attach(this.session, joining, 'statements');
  }

  private checkWritable(fits: boolean, verb: string, instead: string): void {
    const { kind, label } = this.link;
    if (kind === 'related')
      throw new UnsupportedOperationError(`${label} is read-only. Change the values that it matches on.`);
    if (!fits) throw new UnsupportedOperationError(`Cannot ${verb} on ${label}. Use ${instead}.`);
  }

  private async memberships(values: unknown, joining: boolean): Promise<Membership[]> {
    const given = toArray(values);
    if (given.length === 0 && this.link.many) return [];
    const parents = await this.parents(false);
    if (joining && given.length > 0 && parents.length > 1 && this.link.kind === 'inverse') {
      throw new InvalidArgumentError(
        `An owner cannot join ${this.link.label} of several parents. Give of() one entity.`,
      );
    }
    return parents.flatMap(({ link, parent }) => {
      if (link.kind !== 'inverse' && link.kind !== 'through') return [];
      const members = given.map((value) => memberOf(this.model, link, value));
      for (const { branch, row } of members) savedKey(keyColumnsOf(branch), row, link.label);
      if (joining) checkSameScope(this.model, { link, parent, members });
      return { link, parent, members };
    });
  }

  private ids(): Row[] {
    const { entity, label } = this.link;
    if (this.of === undefined || this.of === null)
      throw new InvalidArgumentError(`Say whose ${label} is meant with of().`);
    return toArray(this.of).map((each) => {
      const kind = isObject(each) ? entityOf(this.model, each, entity) : undefined;
      if (kind && !this.model.catalog.overlaps(kind, entity)) {
        throw new UndeclaredTargetError(`of() was given a ${kind.name}, but ${label} belongs to a ${entity.name}.`);
      }
      const row = entity.ensureEntityIdMap(each);
      savedKey(entity.primaryColumns, row, label);
      return entity.getEntityIdMap(row) as Row;
    });
  }

  /** Read from the database, unless what was given tells its class and has the key that owners store. */
  private async parents(fresh: boolean): Promise<{ link: Link; parent: Row }[]> {
    const { entity, branches, path } = this.link;
    const ids = this.ids();
    const keys = branches.flatMap(({ near }) => near.reference.key);
    const complete =
      this.model.catalog.kindsOf(entity).length === 1 &&
      ids.every((row) => keys.every((key) => storedValue(key, row) !== undefined));
    const query = this.session.runner.manager
      .createQueryBuilder<Row>(entity.target, 'parent')
      .withDeleted()
      .callListeners(false);
    const rows = ids.length === 0 || (complete && !fresh) ? ids : await query.whereInIds(ids).getMany();
    return rows.flatMap((parent) => {
      const kind: EntityMetadata = entityOf(this.model, parent) ?? entity;
      const link = this.model.links.of(kind).get(path);
      return link ? [{ link, parent }] : [];
    });
  }
}

function nullify(link: Link, association: Association): 'nullify' {
  if (!association.nullable) throw cannotDetach(link, association);
  return 'nullify';
}
