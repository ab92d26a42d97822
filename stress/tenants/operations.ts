import { changeSubtype } from 'typeorm-polytype';
import { either, type Operation, weighted } from '../workload';
import { type Kind, Rollback, type Target, type Writer as AnyWriter } from '../writer';
import { Actor, Comment, Film, Review, Work } from './entities';

type Writer = AnyWriter<unknown>;
type Write = Operation<unknown>;

export const TENANTS = 8;
export const TAGS = 4;
const HOT_TARGETS = 96;
const CLASSES = { film: Film, review: Review, actor: Actor };

const lastIds = new Map<string, number>();

function nextId(table: string, tenantId: number): number {
  const id = (lastIds.get(`${table} ${tenantId}`) ?? 0) + 1;
  lastIds.set(`${table} ${tenantId}`, id);
  return id;
}

/** Both its type value and the table that has its key. */
const typeOf = ({ kind }: Pick<Target, 'kind'>) => (kind === 'actor' ? 'actor' : 'work');
const keyOf = ({ tenantId = 0, id }: Pick<Target, 'tenantId' | 'id'>) => ({ tenantId, id });
const instance = (target: Target): Work | Actor => Object.assign(new CLASSES[target.kind](), keyOf(target));
const on = (target: Target) => ({ value: `${target.tenantId} ${typeOf(target)} ${target.id}`, parents: [target.key] });
const stored = (target: Target) => ({ value: `${target.tenantId} ${target.kind} ${target.id}`, parents: [] });

const anyTarget = (writer: Writer, tenantId?: number) =>
  writer.pick(writer.world.targets.filter((each) => tenantId === undefined || each.tenantId === tenantId));
const ownTarget = (writer: Writer) => writer.pick(writer.world.targets.filter((each) => each.writer === writer));

function forget({ world: { targets } }: Writer, target: Target): void {
  if (targets.includes(target)) targets.splice(targets.indexOf(target), 1);
}

/** With its first comment, which gets its tenant from it. */
const createTarget: Write = async (writer) => {
  const { manager } = writer.dataSource;
  const { targets } = writer.world;
  const [key, tenantId] = [writer.newKey(), 1 + writer.below(TENANTS)];
  const kind = writer.pick<Kind>(['film', 'review', 'actor']) as Kind;
  const target = { key, tenantId, kind, writer, id: nextId(typeOf({ kind }), tenantId) };
  const first = manager.create(Comment, { id: nextId('comment', tenantId), body: `first on ${key}` });
  const outcome = await writer.write({ [key]: stored(target), [first.body]: on(target) }, () =>
    manager.save(Object.assign(instance(target), { name: key, comments: [first] })),
  );
  if (outcome === 'acknowledged' && targets.push(target) > HOT_TARGETS) targets.shift();
};

const deleteTarget: Write = async (writer) => {
  const { manager } = writer.dataSource;
  const target = ownTarget(writer);
  if (!target) return;
  const from = (table: string) => () =>
    writer.sql(`DELETE FROM ${table} WHERE "tenantId" = $1 AND id = $2`, [target.tenantId, target.id]);
  const ways = either<unknown>(
    writer,
    () => manager.delete(target.kind === 'actor' ? Actor : Work, keyOf(target)),
    () => manager.remove(instance(target)),
    from(typeOf(target)),
    from(target.kind),
  );
  await writer.write({ [target.key]: null }, ways);
  forget(writer, target);
};

/** Its comments and tags stay, and others may add to them meanwhile. */
const convert: Write = async (writer) => {
  const target = ownTarget(writer);
  if (!target || target.kind === 'actor') return;
  const kind = target.kind === 'film' ? 'review' : 'film';
  const outcome = await writer.write({ [target.key]: stored({ ...target, kind }) }, () =>
    changeSubtype<Work>(writer.dataSource.manager, instance(target), CLASSES[kind], {}),
  );
  if (outcome === 'acknowledged') target.kind = kind;
  else forget(writer, target);
};

const comment: Write = async (writer) => {
  const { manager } = writer.dataSource;
  const [key, target] = [writer.newKey(), anyTarget(writer)];
  if (!target) return;
  const { tenantId } = keyOf(target);
  const id = nextId('comment', tenantId);
  const values = { id, body: key, commentable: instance(target) };
  const sql =
    'INSERT INTO comment ("tenantId", id, body, "commentableType", "commentableId") VALUES ($1, $2, $3, $4, $5)';
  const insert = either<unknown>(
    writer,
    () => manager.save(manager.create(Comment, values)),
    () => manager.insert(Comment, values),
    () => writer.sql(sql, [tenantId, id, key, typeOf(target), target.id]),
  );
  const outcome = await writer.write({ [key]: on(target) }, insert);
  if (outcome === 'acknowledged' && writer.comments.push({ key, id, tenantId }) > 64) writer.comments.shift();
};

/** Several comments of one tenant in one save, which is sometimes rolled back. */
const commentMany: Write = async (writer) => {
  const tenantId = 1 + writer.below(TENANTS);
  const targets = [1, 2, 3].flatMap(() => anyTarget(writer, tenantId) ?? []);
  const rows = targets.map((target) => ({ target, body: writer.newKey(), id: nextId('comment', tenantId) }));
  if (rows.length === 0) return;
  await writer.write(Object.fromEntries(rows.map(({ body, target }) => [body, on(target)])), () =>
    writer.dataSource.transaction(async (manager) => {
      const values = rows.map(({ target, ...row }) => ({ ...row, commentable: instance(target) }));
      await manager.save(manager.create(Comment, values));
      if (writer.below(4) === 0) throw new Rollback();
    }),
  );
};

const moveComment: Write = async (writer) => {
  const { manager } = writer.dataSource;
  const row = writer.pick(writer.comments);
  const target = row && anyTarget(writer, row.tenantId);
  if (!row || !target) return;
  const [where, commentable] = [keyOf(row), instance(target)];
  const sql = 'UPDATE comment SET "commentableType" = $1, "commentableId" = $2 WHERE "tenantId" = $3 AND id = $4';
  const move = either<unknown>(
    writer,
    async () => {
      const loaded = await manager.findOneOrFail(Comment, { where, relations: { commentable: true } });
      await manager.save(Object.assign(loaded, { commentable }));
    },
    () => manager.update(Comment, where, { commentable }),
    () => manager.createQueryBuilder().relation(commentable.constructor, 'comments').of(keyOf(target)).add(where),
    () => writer.sql(sql, [typeOf(target), target.id, row.tenantId, row.id]),
  );
  await writer.write({ [row.key]: on(target) }, move);
};

const deleteComment: Write = async (writer) => {
  const [row] = writer.comments.splice(writer.below(writer.comments.length), 1);
  if (!row) return;
  const remove = either<unknown>(
    writer,
    () => writer.dataSource.manager.delete(Comment, keyOf(row)),
    () => writer.sql('DELETE FROM comment WHERE "tenantId" = $1 AND id = $2', [row.tenantId, row.id]),
  );
  await writer.write({ [row.key]: null }, remove);
};

const tag: Write = async (writer) => {
  const target = ownTarget(writer);
  if (!target) return;
  const [key, adds] = [keyOf({ ...target, id: 1 + writer.below(TAGS) }), writer.below(3) > 0];
  const tags = writer.dataSource.createQueryBuilder().relation(CLASSES[target.kind], 'tags').of(keyOf(target));
  await writer.write({ [`tag ${key.id} on ${on(target).value}`]: adds ? on(target) : null }, () =>
    adds ? tags.add(key) : tags.remove(key),
  );
};

export const operations = weighted(
  [comment, 10],
  [commentMany, 2],
  [moveComment, 8],
  [deleteComment, 3],
  [createTarget, 4],
  [deleteTarget, 2],
  [convert, 2],
  [tag, 3],
);
