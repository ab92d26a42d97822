import type { Model } from '../../model/model';
import { isSynchronized } from '../tables';
import { type StoredAssociation, storedAssociations } from './stored-association';

/** An association that cannot be enforced without the guard columns that it lacks. */
export interface Unguarded {
  readonly stored: StoredAssociation;
  readonly message: string;
  readonly remedy: string;
}

/** Below a root that is not synchronized, foreign keys are made on the id column itself. That suits only one type. */
export function unguarded(model: Model): Unguarded[] {
  return storedAssociations(model).flatMap((stored) => {
    const { owner, pair, enforced, onDelete, targets, keepsUnknownTypes } = stored.association;
    if (!pair || !enforced || !isSynchronized(owner) || targets.some(({ guard }) => guard !== undefined)) return [];
    if (targets.length === 0) return [];
    const several = targets.length > 1 || keepsUnknownTypes;
    if (!several && onDelete !== 'SET NULL') return [];
    const root = model.hierarchies.rootOf(owner).name;
    const harm = several ? 'its foreign keys ignore the type' : "'SET NULL' has no effect";
    const message = `It gets no guard columns, since ${root} has synchronize: false, and so ${harm}.`;
    const otherwise = several ? 'add createForeignKeyConstraints: false' : 'choose another onDelete';
    const arc = keepsUnknownTypes ? '' : " add layout: 'arc',";
    return [{ stored, message, remedy: `Synchronize ${root},${arc} or ${otherwise}.` }];
  });
}
