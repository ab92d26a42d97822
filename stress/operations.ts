import { changeSubtype } from 'typeorm-polytype';
import type { Entities } from './entities';
import { either, type Operation as AnyOperation, weighted } from './workload';
import { type Kind, Rollback, type Target, type Writer as AnyWriter } from './writer';

type Writer = AnyWriter<Entities>;
type Operation = AnyOperation<Entities>;

export const TAGS = 8;
const HOT_TARGETS = 96;
const NAMES = { film: 'Film', actor: 'Actor', review: 'Review' } as const;

const on = ({ kind, id, key }: Target) => ({ value: `${kind} ${id}`, parents: [key] });
const instance = ({ world }: Writer, { kind, id }: Pick<Target, 'kind' | 'id'>) =>
  Object.assign(new world.entities[NAMES[kind]](), { id });
const alone = (value: string) => ({ value, parents: [] });

/** A copy, since the target may change its kind during the write. */
function anyTarget(writer: Writer, ...kinds: Kind[]): Target | undefined {
  const target = writer.pick(writer.world.targets.filter(({ kind }) => kinds.length === 0 || kinds.includes(kind)));
  return target && { ...target };
}

const ownTarget = (writer: Writer, ...kinds: Kind[]) =>
  writer.pick(writer.world.targets.filter((each) => each.writer === writer && kinds.includes(each.kind)));

async function firstId(rows: Promise<{ id: number }[]>): Promise<number> {
  return (await rows)[0]?.id as number;
}

const createTarget: Operation = async (writer) => {
  const { Actor, Comment, Film, Review } = writer.world.entities;
  const { dataSource } = writer;
  const { targets } = writer.world;
  const { manager } = dataSource;
  const [key, film] = [writer.newKey(), anyTarget(writer, 'film')];
  const commentKey = `first on ${key}`;
  const kind = writer.pick<Kind>(film ? ['film', 'actor', 'review'] : ['film', 'actor']) as Kind;
  const state = kind === 'review' && film ? { value: `review ${film.id}`, parents: [film.key] } : alone(kind);
  const raw = writer.below(2) === 0;
  const entity = {
    film: () => manager.create(Film, { title: key }),
    actor: () => manager.create(Actor, { name: key }),
    review: () => manager.create(Review, { headline: key, film: { id: film?.id } }),
  }[kind]();
  let id = 0;
  const changes = { [key]: state, [commentKey]: { value: key, parents: [key] } };
  const outcome = await writer.write(changes, () =>
    dataSource.transaction(async (manager) => {
      const insert = (sql: string, ...values: unknown[]) => firstId(writer.sql(`${sql} RETURNING id`, values, manager));
      if (!raw) id = (await manager.save(entity)).id;
      else if (kind === 'actor') id = await insert('INSERT INTO actor (name) VALUES ($1)', key);
      else {
        id = await insert('INSERT INTO likeable (kind) VALUES ($1)', kind);
        await (kind === 'film'
          ? insert('INSERT INTO film (id, title) VALUES ($1, $2)', id, key)
          : insert('INSERT INTO review (id, headline, "filmId") VALUES ($1, $2, $3)', id, key, film?.id));
      }
      await manager.insert(Comment, { body: commentKey, commentable: instance(writer, { kind, id }) });
    }),
  );
  if (outcome === 'acknowledged' && targets.push({ key, id, kind, writer }) > HOT_TARGETS) targets.shift();
};

const deleteTarget: Operation = async (writer) => {
  const { Actor, Likeable } = writer.world.entities;
  const { dataSource } = writer;
  const { targets } = writer.world;
  const target = ownTarget(writer, 'film', 'actor', 'review');
  if (!target) return;
  const { kind, id, key } = target;
  const root = kind === 'actor' ? 'actor' : 'likeable';
  const ways = either<unknown>(
    writer,
    () => dataSource.manager.delete(kind === 'actor' ? Actor : Likeable, id),
    () => dataSource.manager.remove(instance(writer, target)),
    () => writer.sql(`DELETE FROM ${root} WHERE id = $1`, [id]),
    () => writer.sql(`DELETE FROM ${kind} WHERE id = $1`, [id]),
  );
  await writer.write({ [key]: null }, ways);
  if (targets.includes(target)) targets.splice(targets.indexOf(target), 1);
};

/** Makes a film and converts it. Others may comment in between, and must not lose that comment. */
const convert: Operation = async (writer) => {
  const { Film, Review } = writer.world.entities;
  const { manager } = writer.dataSource;
  const [key, film] = [writer.newKey(), anyTarget(writer, 'film')];
  if (!film) return;
  const entity = manager.create(Film, { title: key });
  if ((await writer.write({ [key]: alone('film') }, () => manager.save(entity))) !== 'acknowledged') return;
  const target: Target = { key, id: entity.id, kind: 'film', writer };
  // Listed several times, so that others meet it now.
  const { targets } = writer.world;
  targets.push(target, target, target);
  const outcome = await writer.write({ [key]: { value: `review ${film.id}`, parents: [film.key] } }, () =>
    changeSubtype(manager, entity, Review, {
      headline: key,
      film: instance(writer, film) as InstanceType<Entities['Film']>,
    }),
  );
  for (let at; (at = targets.indexOf(target)) >= 0;) targets.splice(at, 1);
  if (outcome === 'acknowledged' && targets.push({ ...target, kind: 'review' }) > HOT_TARGETS) targets.shift();
};

const comment: Operation = async (writer) => {
  const { Comment } = writer.world.entities;
  const { dataSource } = writer;
  const { manager } = dataSource;
  const [key, target] = [writer.newKey(), anyTarget(writer)];
  if (!target) return;
  const values = { body: key, commentable: instance(writer, target) };
  const sql = 'INSERT INTO comment (body, "commentableType", "commentableId") VALUES ($1, $2, $3) RETURNING id';
  const insert = either(
    writer,
    async () => (await manager.save(manager.create(Comment, values))).id,
    async () => (await manager.insert(Comment, values)).identifiers[0]?.id as number,
    () => firstId(writer.sql(sql, [key, target.kind, target.id])),
  );
  await writer.write({ [key]: on(target) }, async () => {
    if (writer.comments.push({ key, id: await insert() }) > 64) writer.comments.shift();
  });
};

/** Several comments in one save, which is sometimes rolled back. */
const commentMany: Operation = async (writer) => {
  const { Comment } = writer.world.entities;
  const { dataSource } = writer;
  const rows = [1, 2, 3].flatMap(() => anyTarget(writer) ?? []).map((target) => ({ key: writer.newKey(), target }));
  const entities = rows.map(({ key, target }) => ({ body: key, commentable: instance(writer, target) }));
  if (rows.length === 0) return;
  await writer.write(Object.fromEntries(rows.map(({ key, target }) => [key, on(target)])), () =>
    dataSource.transaction(async (manager) => {
      await manager.save(manager.create(Comment, entities));
      if (writer.below(4) === 0) throw new Rollback();
    }),
  );
};

const moveComment: Operation = async (writer) => {
  const { Comment } = writer.world.entities;
  const { dataSource } = writer;
  const { manager } = dataSource;
  const [row, target] = [writer.pick(writer.comments), anyTarget(writer)];
  if (!row || !target) return;
  const { id } = row;
  const commentable = instance(writer, target);
  const sql = 'UPDATE comment SET "commentableType" = $1, "commentableId" = $2 WHERE id = $3';
  const move = either<unknown>(
    writer,
    async () => {
      const loaded = await manager.findOneOrFail(Comment, { where: { id }, relations: { commentable: true } });
      row.id = (await manager.save(Object.assign(loaded, { commentable }))).id;
    },
    () => manager.update(Comment, id, { commentable }),
    () => manager.createQueryBuilder().relation(Comment, 'commentable').of(id).set(commentable),
    () => writer.sql(sql, [target.kind, target.id, id]),
  );
  await writer.write({ [row.key]: on(target) }, move);
};

const deleteComment: Operation = async (writer) => {
  const { Comment } = writer.world.entities;
  const { dataSource } = writer;
  const [row] = writer.comments.splice(writer.below(writer.comments.length), 1);
  if (!row) return;
  const remove = either<unknown>(
    writer,
    () => dataSource.manager.delete(Comment, { body: row.key, id: row.id }),
    () => writer.sql('DELETE FROM comment WHERE id = $1', [row.id]),
  );
  await writer.write({ [row.key]: null }, remove);
};

const cover: Operation = async (writer) => {
  const { Image } = writer.world.entities;
  const { dataSource } = writer;
  const [key, target] = [writer.newKey(), anyTarget(writer)];
  if (!target) return;
  const sql = 'INSERT INTO image (file, "isCover", "imageableType", "imageableId") VALUES ($1, true, $2, $3)';
  const insert = either<unknown>(
    writer,
    () => dataSource.manager.save(Image, { file: key, isCover: true, imageable: instance(writer, target) }),
    () => writer.sql(sql, [key, target.kind, target.id]),
  );
  await writer.write({ [key]: on(target) }, insert);
};

const like: Operation = async (writer) => {
  const { Like } = writer.world.entities;
  const [key, target] = [writer.newKey(), anyTarget(writer, 'film', 'review')];
  if (!target) return;
  await writer.write({ [key]: { value: `likes ${target.id}`, parents: [target.key] } }, () =>
    writer.dataSource.manager.insert(Like, { username: key, likeable: { id: target.id } }),
  );
};

/** It outlives its subject. */
const note: Operation = async (writer) => {
  const { Note } = writer.world.entities;
  const [key, target] = [writer.newKey(), anyTarget(writer)];
  if (!target) return;
  await writer.write({ [key]: alone('note'), [`subject of ${key}`]: on(target) }, () =>
    writer.dataSource.manager.insert(Note, { text: key, subject: instance(writer, target) }),
  );
};

const tag: Operation = async (writer) => {
  const target = ownTarget(writer, 'film', 'actor');
  if (!target) return;
  const [id, adds] = [1 + writer.below(TAGS), writer.below(3) > 0];
  const tags = writer.dataSource
    .createQueryBuilder()
    .relation(writer.world.entities[NAMES[target.kind]], 'tags')
    .of(target.id);
  await writer.write({ [`tag ${id} on ${on(target).value}`]: adds ? on(target) : null }, () =>
    adds ? tags.add(id) : tags.remove(id),
  );
};

/** Those that write to no target, each as often as its weight. */
export const ownerOperations = weighted(
  [comment, 10],
  [commentMany, 2],
  [moveComment, 8],
  [deleteComment, 3],
  [cover, 3],
  [like, 1],
  [note, 1],
);

export const operations = [
  ...ownerOperations,
  ...weighted([createTarget, 4], [deleteTarget, 2], [convert, 1], [tag, 2]),
];
