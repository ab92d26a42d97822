// A unique index is checked row by row. So an owner that moves out of a slot must be gone before the next one arrives,
// and in a swap one of the two must wait somewhere else.
import { UnsupportedOperationError } from '../errors';
import type { Member } from '../entity/member';
import type { Session } from '../load/session';
import { conditionOn, excludes } from '../model/associations/conditions';
import type { Condition, Hop, InverseLink } from '../model/associations/link';
import { isSlot, shareRows } from '../model/associations/slots';
import { keyKindOf } from '../model/key-kind';
import type { Model } from '../model/model';
import type { Column, Row } from '../model/types';
import { valueSet } from './join-columns';
import { isMember } from './membership-sql';
import { columnValues } from './pointer';
import { conditionValues } from './slot-values';

type Values = [Column, unknown][];

/** An owner that leaves a slot for another place, while the slot gets a new one. */
export interface Move {
  readonly link: InverseLink;
  readonly parent: Row;
  readonly member: Member<InverseLink>;
  /** The property that it joins, unless the program moved it by its columns. */
  readonly to?: { readonly hop: Hop; readonly parent: Row };
  /** The instance that the save writes, if it writes one. */
  readonly written?: Row;
}

export interface Step {
  readonly move: Move;
  readonly values: Values;
  /** The values only keep the row out of the way. */
  readonly parks: boolean;
}

/** The updates that empty the slots, in order. An owner goes straight to its place where that is free. */
export function stepsOf(model: Model, moves: readonly Move[]): Step[] {
  const steps: Step[] = [];
  const pending = new Set(moves);
  const isFree = ({ parent, member, to }: Move) =>
    to?.parent === parent &&
    excludes(to.hop, member.branch.near) &&
    ![...pending].some((other) => other.parent === parent && !excludes(to.hop, other.member.branch.near));
  while (pending.size > 0) {
    const free = [...pending].find(isFree);
    const [move = free as Move] = free ? [] : pending;
    const values = free?.to ? conditionValues(free.to.hop) : parkingValues(model, move, steps.length);
    steps.push({ move, values, parks: !free });
    pending.delete(move);
  }
  return steps;
}

export async function vacate(session: Session, steps: readonly Step[]): Promise<void> {
  for (const { move, values } of steps) await update(session, move, values);
}

/** Gives the columns by which owners were parked their final values, once every other row is in its place. */
export async function unpark(session: Session, steps: readonly Step[]): Promise<void> {
  for (const { move, values } of steps.filter(({ parks }) => parks)) {
    const { to, member, written } = move;
    const final = values.flatMap(([column]): Values => {
      const given: unknown = written && column.getEntityValue(written);
      const condition = (to && conditionOn(to.hop, column)) ?? conditionOn(member.branch.near, column);
      // Attaching has pointed an owner that the save does not write.
      return given !== undefined ? [[column, given]] : condition ? [[column, condition.value]] : [];
    });
    if (final.length > 0) await update(session, move, final);
  }
}

async function update({ runner }: Session, { link, parent, member }: Move, values: Values): Promise<void> {
  const { branch } = member;
  const query = runner.manager.createQueryBuilder().update(branch.target.target).set(valueSet(values));
  await query
    .where(isMember(query, { link, parent, branch, members: [member] }))
    .callListeners(false)
    .execute();
}

/** Values under which a row is in no slot. Nulls come first, since they pass any check on the column. */
function parkingValues(model: Model, { link, member: { branch } }: Move, serial: number): Values {
  const { where = [], reference } = branch.near;
  const slots = model.links.declared
    .filter(isSlot)
    .flatMap(({ branches }) => branches.filter((each) => shareRows(model.catalog, each, branch)));
  const isSpare = (column: Column, text: string | null) =>
    slots.every(({ near }) => conditionOn(near, column)?.stored !== text);
  const nullable = where.find(({ column }) => column.isNullable && isSpare(column, null));
  if (nullable) return [[nullable.column, () => 'NULL']];
  if (reference.association.nullable) return [...columnValues(reference.association, null)];
  for (const condition of where) {
    const spare = otherValues(condition, serial).find((text) => isSpare(condition.column, text));
    if (spare !== undefined) return [[condition.column, () => model.dialect.literal(spare)]];
  }
  const names = where.map(({ column }) => column.propertyPath).join(' or ');
  throw new UnsupportedOperationError(
    `The ${branch.target.name} of ${link.label} cannot make way for the next one, since every value of its ${names} ` +
      `belongs to a slot. Make ${names} or ${reference.association.label} nullable, or save new rows in place of a swap.`,
  );
}

function otherValues({ column }: Condition, serial: number): string[] {
  if (column.enum) return column.enum.map(String);
  if (column.type === Boolean || column.type === 'boolean' || column.type === 'bool') return ['0', '1'];
  const kind = keyKindOf(column);
  if (kind === 'integer') return Array.from({ length: 128 }, (_, at) => String(127 - ((at + serial) % 128)));
  if (kind === 'uuid') return [`00000000-0000-0000-0000-${String(serial).padStart(12, '0')}`];
  return kind === 'text' ? [`~${serial}`.slice(0, Number(column.length) || undefined)] : [];
}
