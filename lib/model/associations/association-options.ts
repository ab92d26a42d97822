import { DeclarationError } from '../../errors';
import type { AssociationDeclaration } from './declarations';
import type { Association } from './link';
import { storedTypeOf } from '../key-kind';
import { checkOptions, type Site } from '../site';

const BOOLEAN = [true, false];
const ACTIONS = ['CASCADE', 'RESTRICT', 'NO ACTION', 'SET NULL'];

export const LOAD_OPTIONS = { eager: BOOLEAN, lazy: BOOLEAN };

export function checkAssociationOptions({ declaration: { options }, label }: Site<AssociationDeclaration>): void {
  checkOptions(label, options, {
    ...LOAD_OPTIONS,
    cascade: 'any',
    nullable: BOOLEAN,
    onDelete: ACTIONS,
    onUpdate: ACTIONS,
    deferrable: ['INITIALLY IMMEDIATE', 'INITIALLY DEFERRED'],
    orphanedRowAction: ['nullify', 'delete', 'soft-delete', 'disable'],
    createForeignKeyConstraints: BOOLEAN,
    guards: ['generated', 'trigger'],
    layout: ['type-id', 'arc'],
    typeProperty: 'any',
    idProperty: 'any',
    referencedProperty: 'any',
    sharedKey: 'any',
    aliases: 'any',
    unknownTypes: ['refuse', 'keep'],
    counter: 'any',
    touch: 'any',
  });
  if (options.layout === 'arc') {
    const stray = (['typeProperty', 'idProperty', 'aliases'] as const).find((name) => options[name] !== undefined);
    if (stray) throw new DeclarationError(`${label} is an arc, which stores no type and id. Remove "${stray}".`);
    if (options.unknownTypes === 'keep') {
      throw new DeclarationError(
        `${label} is an arc, which has no column for a row of an undeclared type. Remove "unknownTypes", or "layout".`,
      );
    }
  } else if (options.onUpdate === 'CASCADE' || options.onUpdate === 'SET NULL') {
    throw new DeclarationError(
      `${label} cannot have onUpdate: '${options.onUpdate}', since a foreign key cannot write to a guard column. ` +
        `Add layout: 'arc', or remove onUpdate.`,
    );
  }
}

/** A value that the database takes for a declared one, but that reads as another text, would silently load as null. */
function checkExactTypes({ label, pair, targetsByTypeValue }: Association): void {
  if (!pair) return;
  const type = storedTypeOf(pair.type);
  const isShort = (value: string) => [...value].length < Number(pair.type.length || 1);
  if (type !== 'citext' && !(type === 'character' && [...targetsByTypeValue.keys()].some(isShort))) return;
  throw new DeclarationError(
    `${label} cannot tell undeclared types from declared ones in ${pair.type.propertyPath}, since a ${type} column ` +
      `takes different texts for equal. Make it a varchar, or remove "unknownTypes".`,
  );
}

/** Checks the options that must agree with the columns. */
export function checkAssociation(association: Association): void {
  const { label, nullable, onDelete, onUpdate, orphanedRowAction, owner, targets } = association;
  if (association.deferrable && targets.some(({ counter }) => counter)) {
    throw new DeclarationError(
      `${label} is deferrable, so an owner may be written before its target and go uncounted. ` +
        `Remove "deferrable", or "counter".`,
    );
  }
  if (!nullable && (onDelete === 'SET NULL' || onUpdate === 'SET NULL')) {
    throw new DeclarationError(
      `${label} has 'SET NULL' but cannot be null. Make it and its columns nullable, or use 'CASCADE' or 'RESTRICT'.`,
    );
  }
  if (association.keepsUnknownTypes) checkExactTypes(association);
  if (orphanedRowAction === 'soft-delete' && !owner.deleteDateColumn) {
    throw new DeclarationError(`${label} soft-deletes its orphans. Give ${owner.name} a @DeleteDateColumn.`);
  }
}
